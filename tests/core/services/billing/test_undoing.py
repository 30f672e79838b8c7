"""Taking a run back. Two houses use 10 and 20 m³: 59.20 and 109.20 net, 181.88 gross in all."""

from dataclasses import replace
from decimal import Decimal as D

import pytest

from tests.support.books import assert_reports_agree
from tests.support.gmina import Gmina, day, person, round_tariff
from tests.support.pdf import text_of
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.periods import parse_period
from zdroj.core.domain.dispatch.ksef import KsefSettings
from zdroj.core.domain.dispatch.mail import MailServer, MailState
from zdroj.core.services.billing import contracts, corrections, invoices, undoing
from zdroj.core.services.billing.corrections import Request
from zdroj.core.services.dispatch import mail
from zdroj.core.services.dispatch.ksef import by_files, documents, settings
from zdroj.core.services.office import check, office
from zdroj.core.services.receivables import accounts, payments
from zdroj.core.services.register import readings, register, search
from zdroj.core.services.register.handovers import Handover
from zdroj.core.services.reporting import quarter_figures, vat
from zdroj.core.storage.dispatch import mailings
from zdroj.reports.billing.batch import batch_pdf
from zdroj.reports.billing.invoice_tables import undoing_texts
from zdroj.reports.reporting.catalogue import close_quarter

Q3, TODAY = parse_period("2026-Q3"), Request("Pomyłka", day("2026-10-06"))
GROSS = D("181.88")


@pytest.fixture
def gmina(tmp_path):
    gmina = Gmina(tmp_path / "gmina.db", round_tariff(), "2026-01-01")
    operator = replace(office.get_office(gmina.db).operator, tax_office="1234", email="urzad@example.org")
    office.save_operator(gmina.db, operator)
    firm = person("Firma", "F1", email="firma@example.org", by_email=True)
    firm_id = register.save_customer(gmina.db, replace(firm, party=replace(firm.party, nip="5260250274")))
    gmina.point(firm_id, since="2026-06-30", sewage="", route="A", G1=0)
    gmina.point(since="2026-06-30", sewage="", route="B", G2=0)
    gmina.read("2026-09-30", G1=10, G2=20)
    yield gmina
    assert check.problems(gmina.db) == []


def owed(gmina):
    return sum(each.balance for each in accounts.balances(gmina.db, day("2099-12-31")))


def test_a_run_that_never_left_is_annulled_and_counts_nowhere(gmina):
    settings.save_settings(gmina.db, KsefSettings(day("2026-10-01")))
    mail.save_server(gmina.db, MailServer("poczta.example.org", 587, "urzad@example.org"), "")
    gmina.run("2026-Q3")
    invoices.mark_printed(gmina.db, [2], day("2026-10-03"))
    done = undoing.undo_run(gmina.db, Q3, TODAY)
    assert (done.annulled_invoices, done.issued) == (2, [])
    assert (gmina.documents("2026-Q3"), owed(gmina), invoices.unprinted(gmina.db)) == ([], 0, [])
    assert (documents.all_documents(gmina.db), mail.record(gmina.db)) == ([], [])
    with quarter_figures.opened(gmina.db, Q3) as figures:
        assert (figures.sales(Q3), len(figures.figures.unbilled)) == ([], 2)
    printed = text_of(batch_pdf(gmina.db, [2]))
    assert ("ANULOWANY 06.10.2026" in printed, "Odcinek do wpłaty" in printed) == (True, False)
    assert "anulowana" in search.search(gmina.db, "WOD/2/2026")[0].label
    with pytest.raises(Refusal, match="jest anulowana"):
        corrections.cancel(gmina.db, "WOD/2/2026", TODAY)
    with pytest.raises(Refusal, match="jest anulowany"):
        gmina.pay(2, 5, "2026-10-07", invoice=2)

    gmina.run("2026-Q3", "2026-10-02")
    assert [each.number for each in gmina.documents("2026-Q3")] == ["WOD/3/2026", "WOD/4/2026"]
    assert owed(gmina) == GROSS
    for quarter in (Q3, Q3.shifted(3)):
        assert_reports_agree(gmina.db, quarter)


def export_to_ksef(gmina, folder):
    by_files.export(gmina.db, [1], folder)


def send_by_mail(gmina, _):
    mail.save_server(gmina.db, MailServer("poczta.example.org", 587, "urzad@example.org"), "")
    mail.queue(gmina.db, 1, day("2026-10-04"))
    with gmina.db.write() as connection:
        (queued,) = mailings.load_all(connection)
        sent = replace(queued, state=MailState.SENT, address="firma@example.org")
        mailings.move(connection, sent, MailState.QUEUED)


@pytest.mark.parametrize(
    ("leave", "cause"),
    [
        (export_to_ksef, "KSeF"),
        (send_by_mail, "e-mailem"),
        (lambda gmina, folder: vat.export_jpk(gmina.db, parse_period("2026-10"), folder / "jpk.xml"), "JPK"),
        (lambda gmina, _: gmina.pay(2, "117.94", "2026-10-05"), "wpłata"),
        (None, "wydruki"),
    ],
)
def test_a_run_of_which_anything_has_left_is_corrected_to_zero(gmina, tmp_path, leave, cause):
    gmina.run("2026-Q3")
    if leave:
        leave(gmina, tmp_path)
    paid = GROSS - owed(gmina)
    done = undoing.undo_run(gmina.db, Q3, TODAY, copies_sent=leave is None)
    assert (done.annulled, done.corrected_to_zero, owed(gmina)) == ([], 2, -paid)
    assert cause in done.obstacle
    assert gmina.run("2026-Q3", "2026-10-06").total.gross == GROSS


def test_an_older_overpayment_or_jpk_file_does_not_stop_annulling(gmina, tmp_path):
    gmina.pay(2, 500, "2026-09-01")
    vat.export_jpk(gmina.db, parse_period("2026-10"), tmp_path / "jpk.xml")
    gmina.run("2026-Q3")
    assert undoing.undo_run(gmina.db, Q3, TODAY).annulled_invoices == 2
    assert owed(gmina) == -500


@pytest.mark.parametrize("issued_on", ["2026-09-30", "2026-10-01"])
def test_a_run_in_a_closed_quarters_report_is_corrected_after_it(gmina, tmp_path, issued_on):
    gmina.run("2026-Q3", issued_on)
    close_quarter(gmina.db, Q3, day("2026-10-02"), tmp_path)
    assert undoing.undo_run(gmina.db, Q3, TODAY).corrected_to_zero == 2


def test_only_the_latest_run_or_one_route_of_it_is_taken_back(gmina):
    gmina.run("2026-Q3")
    gmina.point(since="2026-06-30", sewage="", route="A", flat=1)
    gmina.run("2026-Q3", "2026-10-04")
    assert [each.number for each in undoing.undo_run(gmina.db, Q3, TODAY, ["B"]).annulled] == ["WOD/2/2026"]
    assert [each.number for each in undoing.undo_run(gmina.db, Q3, TODAY).annulled] == ["WOD/3/2026"]
    assert [each.number for each in undoing.undo_run(gmina.db, Q3, TODAY).annulled] == ["WOD/1/2026"]
    with pytest.raises(Refusal, match="nie ma rozliczenia"):
        undoing.undo_run(gmina.db, Q3, TODAY)


def test_a_later_run_has_to_be_taken_back_first(gmina):
    gmina.run("2026-Q3")
    gmina.read("2026-12-31", G1=15)
    gmina.run("2026-Q4")
    before = gmina.dump()
    with pytest.raises(Refusal, match=r"Punkt P1 rozliczono później także do 31\.12\.2026"):
        undoing.undo_run(gmina.db, Q3, Request("Pomyłka", day("2027-01-05")))
    assert gmina.dump() == before


def test_corrections_and_a_final_invoice_go_with_the_run_but_forgiveness_stays(gmina):
    gmina.run("2026-Q3")
    corrections.cancel(gmina.db, "WOD/1/2026", TODAY)
    corrections.correct_readings(gmina.db, "WOD/2/2026", {"G2": D(18)}, TODAY)
    contracts.hand_over(gmina.db, 2, Handover(day("2026-10-05"), {gmina.meter("G2").id: D(19)}), None, TODAY)
    done = undoing.undo_run(gmina.db, Q3, TODAY)
    assert [each.number for each in done.annulled] == ["WOD/2/2026", "WODK/2/2026", "WOD/3/2026"]
    assert (done.forgiven, owed(gmina)) == (1, 0)
    assert gmina.run("2026-Q3", "2026-10-06").total.net == D("104.20")  # 19 m³ by the cut-off
    assert gmina.run("2026-Q4", "2026-10-06").total.net == D("0.50")  # 5 of 92 days


def test_the_correction_of_an_estimate_is_annulled_with_the_run_that_made_it(gmina):
    gmina.run("2026-Q3")
    readings.estimate(gmina.db, gmina.meter("G1").id, day("2026-12-31"), D(60))
    gmina.run("2026-Q4")
    before = owed(gmina)
    gmina.read("2027-03-31", G1=30)
    assert len(gmina.run("2027-Q1", "2072-04-03").corrections) == 1
    done = undoing.undo_run(gmina.db, parse_period("2027-Q1"), Request("Zły rok", day("2027-04-03")))
    assert ([each.number for each in done.annulled], done.issued) == (["WOD/1/2072", "WODK/1/2072"], [])
    assert (owed(gmina), gmina.get_point(1).contracts[0].past[-1].volume) == (before, 60)


@pytest.mark.parametrize("sent", [False, True])
def test_a_run_dated_in_a_mistyped_year_locks_nothing_and_is_undone(gmina, sent):
    gmina.run("2026-Q3", "2062-10-03")
    gmina.charge(2, 10, "2026-10-04")
    undoing.undo_run(gmina.db, Q3, TODAY, copies_sent=sent)
    assert owed(gmina) == 10
    assert gmina.bill("2026-Q3", "2026-10-06").number == "WOD/3/2026"
    assert gmina.owes(1, "2026-12-31")[0] == "63.94"


def test_a_correction_dated_in_a_mistyped_year_gets_the_right_date(gmina):
    gmina.run("2026-Q3")
    corrections.correct_readings(gmina.db, "WOD/1/2026", {"G1": D(8)}, Request("Błąd", day("2062-10-05")))
    assert corrections.cancel(gmina.db, "WOD/2/2026", TODAY)[0][1].number == "WODK/1/2026"
    with pytest.raises(Refusal, match="Jeśli to jego data jest błędna"):
        corrections.cancel(gmina.db, "WOD/1/2026", TODAY)
    ((_, again),) = undoing.redate(gmina.db, "WODK/1/2062", TODAY)
    assert (again.number, again.total.net, again.correction.reason) == ("WODK/2/2026", -10, "Błąd")
    assert gmina.owes(1, "2026-10-06")[0] == f"{owed(gmina):.2f}" == "53.14"


def test_an_invoice_gets_the_right_date_only_while_it_is_in_the_office(gmina):
    gmina.run("2026-Q3", "2062-10-03")
    with pytest.raises(Refusal, match="wydruk został wysłany"):
        undoing.redate(gmina.db, "WOD/1/2062", TODAY, copies_sent=True)
    undoing.redate(gmina.db, "WOD/1/2062", TODAY)
    assert corrections.correct_readings(gmina.db, "WOD/1/2026", {"G1": D(8)}, TODAY)[0][1].total.net == -10


def test_a_paid_run_with_a_mistyped_year_is_corrected_and_says_with_what_date(gmina):
    gmina.run("2026-Q3", "2062-10-03")
    payments.pay(gmina.db, 1, D(10), day("2026-10-05"), invoice_id=1)
    done = undoing.undo_run(gmina.db, Q3, TODAY)
    assert (done.annulled, done.corrected_to_zero) == ([], 2)
    assert "Korekty z datą 03.10.2062" in " ".join(undoing_texts(done))


def test_a_final_invoice_that_goes_with_the_run_is_named(gmina):
    gmina.run("2026-Q3")
    contracts.end_contract(gmina.db, 1, Handover(day("2026-10-05"), {1: D(11)}), day("2026-10-05"))
    assert undoing.undo_run(gmina.db, Q3, TODAY).later == ["WOD/3/2026"]
