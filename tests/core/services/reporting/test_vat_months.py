from dataclasses import replace
from decimal import Decimal as D

import pytest
from lxml import etree

from tests.support.books import assert_reports_agree, jpk_of, tables_of
from tests.support.gmina import day, totals
from tests.support.ksef import NIP, firm, ksef_number, switch_on
from tests.support.pdf import text_of
from zdroj.core.domain.billing.sales import PriceItem
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.periods import parse_period
from zdroj.core.domain.office.parties import Party
from zdroj.core.domain.receivables.collection import LetterKind
from zdroj.core.domain.receivables.dunning import Batch
from zdroj.core.domain.tariffs.tariff import Service, Subsidy
from zdroj.core.services.billing import corrections, runs, subsidies, undoing
from zdroj.core.services.billing.corrections import Request
from zdroj.core.services.dispatch.ksef import by_files, documents
from zdroj.core.services.office import check, office
from zdroj.core.services.receivables.cases import get_case
from zdroj.core.services.receivables.letters import sent_letters, write_letters
from zdroj.core.services.reporting import subsidy_receipts, vat
from zdroj.core.services.reporting.overview import overview
from zdroj.reports.billing.batch import batch_pdf
from zdroj.reports.reporting.catalogue import close_quarter

Q3 = parse_period("2026-Q3")


def july_invoice(gmina, buyer=None):
    """10 m³ of water: 59.20 net, 4.74 VAT."""
    gmina.point(buyer, since="2026-03-31", sewage="", G1=0)
    gmina.read("2026-06-30", G1=10)
    return gmina.bill("2026-Q2", "2026-07-03")


def misread(gmina, value, on, **more):
    request = Request("Błędny odczyt", day(on), **more)
    return corrections.correct_readings(gmina.db, "WOD/1/2026", {"G1": D(value)}, request)[0]


@pytest.fixture
def school(gmina):
    """408.56 m³ and the fee make 2 052.00."""
    switch_on(gmina)
    key = firm(gmina, "Gmina Przykładowa", NIP, recipient=Party("Szkoła", "Szkolna 1", "99-999", "Łąkowo"))
    gmina.point(key, since="2026-06-30", sewage="", G1=0)
    gmina.point(since="2026-06-30", sewage="", G2=0)
    gmina.read("2026-09-30", G1="408.56", G2=10)
    return key


def test_the_gminas_own_school_gets_a_note_without_vat_jpk_or_ksef(gmina, school, tmp_path, shared):
    assert runs.preview_run(gmina.db, Q3, day("2026-10-02")).total.vat == D("4.74")
    gmina.run("2026-Q3", "2026-10-02")
    note, invoice = gmina.documents("2026-Q3")
    assert (note.number, note.kind, totals(note)) == ("WODN/1/2026", "note", ("2052.00", "0.00", "2052.00"))
    assert (invoice.number, documents.all_documents(gmina.db)) == ("WOD/1/2026", [])
    assert by_files.export(gmina.db, [1, 2], tmp_path).paths == []
    assert jpk_of(gmina.db, "2026-10", tmp_path / "jpk.xml", shared) == ({"WOD/1/2026": "4.74"}, "")
    assert tables_of(gmina.db, "2026-Q3", "water")["Według ujęć"].total[3] == D("418.56")
    text = text_of(batch_pdf(gmina.db, [1]))
    assert ("Nota wewnętrzna nr WODN/1/2026" in text, "8%" in text) == (True, False)
    assert gmina.owes(school, "2027-06-30") == ("2052.00", "0.00")
    bridge = tables_of(gmina.db, "2026-10", "vat")["Od sprzedaży do rejestru VAT"]
    assert bridge.rows[-1] == ("Minus: noty wewnętrzne i ich korekty", -2052, 0, -2052)
    assert_reports_agree(gmina.db, parse_period("2026-Q4"), tmp_path / "jpk.xml")


def test_a_notes_correction_is_internal_too(gmina, school, tmp_path):
    gmina.run("2026-Q3", "2026-10-02")
    request = Request("Błędny odczyt", day("2026-11-02"))
    ((_, raised),) = corrections.correct_readings(gmina.db, "WODN/1/2026", {"G1": D("418.56")}, request)
    assert (raised.number, totals(raised)) == ("WODN/2/2026", ("50.00", "0.00", "50.00"))
    assert [list(jpk_of(gmina.db, f"2026-{m}", tmp_path / "j.xml")[0]) for m in (10, 11)] == [
        ["WOD/1/2026"],
        [],
    ]
    with pytest.raises(Refusal, match="nota zmieniłaby się w fakturę"):
        corrections.correct_buyer(
            gmina.db, "WODN/1/2026", replace(raised.buyer.party, nip="5265877635"), request
        )
    assert (gmina.owes(school, "2027-06-30"), check.problems(gmina.db)) == (("2102.00", "0.00"), [])


def test_a_run_with_a_note_can_be_undone_and_a_note_redated(gmina, school):
    gmina.run("2026-Q3", "2026-10-02")
    ((_, again),) = undoing.redate(gmina.db, "WODN/1/2026", Request("Zła data", day("2026-10-03")))
    assert (again.number, again.total.vat) == ("WODN/2/2026", 0)
    assert undoing.undo_run(gmina.db, Q3, Request("Pomyłka", day("2026-10-04"))).annulled_invoices == 2


def test_a_meter_test_done_in_september_and_invoiced_in_october_is_septembers(gmina, tmp_path, shared):
    line = PriceItem("Sprawdzenie wodomierza", "szt.", D(100), "23").line(D(1))
    runs.invoice_sale(gmina.db, gmina.customer(), [line], day("2026-09-29"), day("2026-10-02"))
    assert jpk_of(gmina.db, "2026-09", tmp_path / "j.xml", shared)[0] == {"WOD/1/2026": "23.00"}
    assert jpk_of(gmina.db, "2026-10", tmp_path / "j.xml")[0] == {}
    with pytest.raises(Refusal, match="jest w pliku JPK"):
        undoing.redate(gmina.db, "WOD/1/2026", Request("Zła data", day("2026-10-03")))
    for quarter in (Q3, Q3.shifted(3)):
        assert_reports_agree(gmina.db, quarter, tmp_path / "j.xml")


def test_julys_misreading_corrected_upwards_in_october_is_julys(gmina, tmp_path, shared):
    july_invoice(gmina)
    jpk_of(gmina.db, "2026-07", path := tmp_path / "j.xml")
    close_quarter(gmina.db, july := parse_period("2026-07"), day("2026-08-03"), tmp_path)
    assert vat.months_to_file_again(gmina.db, day("2026-10-12")) == []
    misread(gmina, 20, "2026-10-12")
    assert vat.months_to_file_again(gmina.db, day("2027-01-12")) == [july]
    saved, *_, later, now = tables_of(gmina.db, "2026-07", "vat").values()
    assert (saved.total[3], later.total[4], now.rows[0][4]) == (D("4.74"), D("4.00"), D("8.74"))
    assert jpk_of(gmina.db, "2026-07", path, shared)[0] == {"WOD/1/2026": "4.74", "WODK/1/2026": "4.00"}
    assert (jpk_of(gmina.db, "2026-10", path)[0], vat.months_to_file_again(gmina.db, day("2026-10-12"))) == (
        {},
        [],
    )
    vat.export_jpk(gmina.db, july, path, again=True)
    assert etree.parse(path).findtext(".//{*}CelZlozenia") == "2"


@pytest.mark.parametrize(
    ("value", "arose", "month", "tax"), [(20, "2026-09-15", "2026-09", "4.00"), (5, None, "2026-10", "-2.00")]
)
def test_a_later_cause_and_a_reduction_have_their_own_months(gmina, tmp_path, value, arose, month, tax):
    july_invoice(gmina)
    misread(gmina, value, "2026-10-12", arose_on=arose and day(arose))
    assert jpk_of(gmina.db, month, tmp_path / "j.xml")[0] == {"WODK/1/2026": tax}
    assert list(jpk_of(gmina.db, "2026-07", tmp_path / "j.xml")[0]) == ["WOD/1/2026"]


def test_taking_back_part_of_a_reduction_belongs_to_the_reductions_month(gmina, tmp_path):
    july_invoice(gmina)
    misread(gmina, 5, "2026-09-10")
    assert misread(gmina, 7, "2026-10-12")[1].taxed_on == day("2026-09-10")


def test_the_gmina_does_not_pursue_its_own_school(gmina, school):
    assert overview(gmina.db, Q3, day("2026-10-02")).run.total.vat == D("4.74")
    gmina.run("2026-Q3", "2026-10-02")
    write_letters(gmina.db, Batch(LetterKind.DEMAND, day("2027-01-20"), cost=D(10)))
    assert [each.claim.customer.party.name for each in sent_letters(gmina.db)] == ["Anna Król"]
    assert get_case(gmina.db, school, day("2027-01-20")).tasks == []
    assert "Wpłacający Szkoła, Szkolna 1" in text_of(batch_pdf(gmina.db, [1]))


def test_a_reduction_issued_offline_belongs_to_the_month_of_its_sending(gmina, tmp_path):
    july_invoice(gmina, firm(gmina))
    switch_on(gmina, "2026-08-01")
    key, _ = misread(gmina, 5, "2026-09-30")
    taxes, warning = jpk_of(gmina.db, "2026-09", path := tmp_path / "j.xml")
    assert (taxes, "w którym trafią do KSeF: WODK/1/2026" in warning) == ({}, True)
    by_files.export(gmina.db, [key], tmp_path)
    for on, said in (("2026-09-29", "sprzed wystawienia"), ("2027-10-01", "z przyszłości")):
        with pytest.raises(Refusal, match=said):
            by_files.enter_number(gmina.db, key, ksef_number(1, on), gmina.today)
    by_files.enter_number(gmina.db, key, ksef_number(1, "2026-10-01"))
    assert [jpk_of(gmina.db, month, path)[0] for month in ("2026-09", "2026-10")] == [
        {},
        {"WODK/1/2026": "-2.00"},
    ]
    for quarter in (Q3, Q3.shifted(3)):
        assert_reports_agree(gmina.db, quarter, path)


@pytest.mark.parametrize(
    ("is_gmina", "taxes", "owed"), [(True, {}, "10.00"), (False, {"DOP/1/2026": "0.80"}, "10.80")]
)
def test_a_subsidy_is_taxed_when_received_unless_the_gmina_sells(
    gmina, tmp_path, shared, is_gmina, taxes, owed
):
    office.save_settings(gmina.db, replace(office.get_office(gmina.db).settings, seller_is_gmina=is_gmina))
    subsidy = Subsidy(Service.WATER, "W1", parse_period("2026-H1"), D(1))
    subsidies.change_subsidies(gmina.db, [subsidy], Request("Uchwała", day("2026-01-02")))
    july_invoice(gmina)
    assert subsidies.statement(gmina.db, Q3).total.gross == D(owed)
    subsidy_receipts.withdraw(
        gmina.db, subsidy_receipts.receive(gmina.db, day("2025-09-10"), D(5)), gmina.today
    )
    subsidy_receipts.receive(gmina.db, day("2026-09-10"), D(owed))
    assert jpk_of(gmina.db, "2026-09", tmp_path / "j.xml", shared) == (taxes, "")
    posted = {row[0]: row[3] for row in tables_of(gmina.db, "2026-09", "postings")["Operacje"].rows}
    assert (posted["Otrzymane dopłaty gminy"], len(subsidy_receipts.received(gmina.db))) == (10, 1)


def test_a_point_still_unbilled_when_payment_would_be_due_is_pointed_out(gmina, tmp_path):
    gmina.point(since="2026-06-30", G1=0)
    counts = [overview(gmina.db, Q3, day(on)).taxed_unbilled for on in ("2026-10-20", "2026-10-21")]
    assert (counts, jpk_of(gmina.db, "2026-09", tmp_path / "j.xml")[1]) == ([0, 1], "")
    assert jpk_of(gmina.db, "2026-10", tmp_path / "j.xml")[1].endswith("VAT od nich jest już należny: P1.")
    gmina.read("2026-09-30", G1=10)
    gmina.run("2026-Q3", "2026-10-22")
    assert overview(gmina.db, Q3, day("2026-10-22")).taxed_unbilled == 0
