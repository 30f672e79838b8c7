"""Another program's unpaid invoices: on the account, in transfers, in letters, and corrected."""

from dataclasses import replace
from decimal import Decimal as D

import pytest

from tests.support.books import assert_reports_agree
from tests.support.gmina import day, lines, totals
from tests.support.ksef import ksef_number
from tests.support.moving import REGISTER, sheet
from tests.support.statements import entry, statement
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.periods import parse_period
from zdroj.core.domain.moving.old_lines import Position
from zdroj.core.domain.receivables.collection import LetterKind
from zdroj.core.domain.receivables.dunning import Batch
from zdroj.core.domain.tariffs.tariff import Service
from zdroj.core.services.billing import corrections, undoing
from zdroj.core.services.billing.corrections import Request
from zdroj.core.services.dispatch.ksef.documents import checked_file
from zdroj.core.services.importing.import_bank import import_bank
from zdroj.core.services.importing.import_debts import import_debts
from zdroj.core.services.importing.import_register import import_register
from zdroj.core.services.importing.imports import Choices
from zdroj.core.services.moving.old_corrections import correct_old_invoice, find_old_invoice
from zdroj.core.services.moving.retaking import take_back_old_invoices
from zdroj.core.services.office.numbering import set_numbering
from zdroj.core.services.receivables import accounts, debts, entries
from zdroj.core.services.receivables.letters import sent_letters, write_letters
from zdroj.core.services.register import register
from zdroj.core.services.register.search import search
from zdroj.core.services.reporting import quarter_figures
from zdroj.reports.reporting.catalogue import close_quarter

HEADER = "Nr odbiorcy;Nr faktury;Data wystawienia;Termin płatności;Do zapłaty;Kwota brutto;Odsetki"
JUNE = "1;202/W/2025;12.06.2025;26.06.2025;150,00;250,00;"
AUTUMN = "1;302/W/2025;28.09.2025;24.10.2025;262,30;262,30;"
ANNA, JAN = 1, 2
REQUEST = Request("Błędny odczyt", day("2025-12-10"))


@pytest.fixture
def bring(gmina, tmp_path):
    return lambda *rows, **more: import_debts(gmina.db, sheet(tmp_path, HEADER, *rows), **more)


def items(gmina, customer=ANNA, on="2025-12-10"):
    return [
        (debt.name, f"{debt.unpaid:.2f}") for debt in gmina.account(customer, on).open_debts if debt.unpaid
    ]


def test_they_itemise_the_balance_and_bear_interest_from_their_due_dates(gmina, bring):
    assert gmina.owes(ANNA, "2025-12-10") == ("412.30", "0.00")
    assert bring(JUNE, AUTUMN).warnings == []
    assert items(gmina) == [("202/W/2025", "150.00"), ("302/W/2025", "262.30")]
    # 262.30 for 12 days at 10%, 28 at 9.75% and 7 at 9.5%.
    assert gmina.account(ANNA, "2025-12-10").open_debts[1].interest == D("3.30")
    assert [gmina.owes(ANNA, on)[0] for on in ("2025-09-29", "2025-09-30")] == ["0.00", "412.30"]


def test_they_are_no_sales(gmina, bring):
    bring(JUNE, AUTUMN)
    for quarter in map(parse_period, ("2025-Q2", "2025-Q3", "2025-Q4")):
        assert gmina.documents(f"{quarter.first:%Y-%m}..{quarter.last:%Y-%m}") == []
        assert_reports_agree(gmina.db, quarter)
    with quarter_figures.opened(gmina.db, parse_period("2025-Q3")) as figures:
        turnover = figures.turnovers[ANNA]
    assert (turnover.brought_in, turnover.charged) == (D("412.30"), 0)


def test_what_the_invoices_leave_of_the_balance_stays_and_a_later_file_itemises_it(gmina, bring):
    assert bring(JUNE).outcomes[0].note == "Z salda zostaje 262,30\u00a0zł bez faktury"
    assert bring(JUNE, AUTUMN).imported == 1
    assert items(gmina) == [("202/W/2025", "150.00"), ("302/W/2025", "262.30")]


def test_invoices_for_more_than_the_balance_never_raise_it(gmina, bring):
    extra, before = "1;102/W/2025;12.03.2025;26.03.2025;20,00;;", gmina.dump()
    with pytest.raises(Refusal, match=r"dają 432,30.zł, więcej niż jego saldo początkowe \(412,30"):
        bring(JUNE, AUTUMN, extra)
    assert gmina.dump() == before
    bring(JUNE, AUTUMN)
    with pytest.raises(Refusal, match="dają 432,30"):
        bring(extra)
    bring(extra, choices=Choices(despite_mismatch=True))
    assert gmina.owes(ANNA, "2025-12-10")[0] == "412.30"


def test_a_row_below_zero_explains_a_lower_balance(gmina, bring):
    rows = (
        JUNE,
        AUTUMN,
        "1;102/W/2025;12.03.2025;26.03.2025;20,00;;",
        "1;5/K/2025;01.07.2025;01.07.2025;-20;;",
    )
    assert [bring(*rows).imported for _ in range(2)] == [3, 0]
    assert gmina.owes(ANNA, "2025-12-10")[0] == "412.30"


def test_without_an_opening_balance_they_add_to_it_and_say_so(gmina, bring):
    done = bring("2;303/W/2025;28.09.2025;24.10.2025;100,00;;1,50")
    assert "salda wzrosną o 100,00" in done.warnings[0]
    assert gmina.owes(JAN, "2025-10-24") == ("100.00", "1.50")


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("7;1/W/2025;12.06.2025;26.06.2025;1;;", "nie ma odbiorcy 7"),
        ("2;1/W/2025;26.06.2025;12.06.2025;1;;", "wypada przed wystawieniem"),
        ("2;1/W/2025;12.06.2025;26.06.2025;250;150;", "więcej, niż wynosi faktura"),
        ("2;202/w/2025;12.06.2025;26.06.2025;150;;", "już jest, z innymi danymi: odbiorca 1"),
        ("2;1/W/2025;12.06.2025;;1;;", "nie może być puste"),
        ("2;1/W/2025;12.06.2025;26.06.2025;#N/A;;", "błąd arkusza"),
    ],
)
def test_one_faulty_row_keeps_all_out(gmina, bring, row, cause):
    before = gmina.dump()
    with pytest.raises(Refusal, match=cause):
        bring(JUNE, row)
    assert gmina.dump() == before


def test_a_payment_made_before_the_import_goes_to_the_oldest_invoice(gmina, bring):
    gmina.pay(ANNA, 150, "2025-10-10")
    bring(AUTUMN, JUNE)
    assert items(gmina) == [("302/W/2025", "262.30")]


def test_a_balance_that_was_written_off_or_closed_is_not_itemised(gmina, bring, tmp_path):
    debts.write_off(gmina.db, ANNA, D(10), D(0), day("2025-10-10"), "decyzja")
    with pytest.raises(Refusal, match="dotyczy już zapis „Umorzenie”"):
        bring(JUNE)
    entries.reverse(
        gmina.db, accounts.get_history(gmina.db, ANNA, gmina.today).entries[-1].id, gmina.today, "x"
    )
    close_quarter(gmina.db, parse_period("2025-Q3"), gmina.today, tmp_path)
    with pytest.raises(Refusal, match="zamknięt"):
        bring(JUNE)


def test_the_register_imported_again_with_a_new_point_does_not_bring_the_balance_back(gmina, bring, tmp_path):
    bring(JUNE, AUTUMN)
    row = "1;Anna Król;Polna 1;99-999;Łąkowo;W1;G9;0;30.09.2025;412,30;9"
    import_register(gmina.db, sheet(tmp_path, f"{REGISTER};Saldo;Nr punktu", row))
    assert gmina.owes(ANNA, "2025-12-10")[0] == "412.30"


@pytest.mark.parametrize(
    "title", ["302/W/2025", "faktura nr 302 w 2025", "FV302W2025 woda", "za wode 30 2/W/2025", "0302/W/2025"]
)
def test_a_strangers_transfer_that_quotes_an_old_number_pays_that_invoice(gmina, bring, tmp_path, title):
    bring(JUNE, AUTUMN)
    path = sheet(tmp_path, statement(entry(100, title, "251020", "PIOTR OBCY")), name="w.sta")
    assert import_bank(gmina.db, path).outcomes[0].record.customer.number == "1"
    assert items(gmina) == [("202/W/2025", "150.00"), ("302/W/2025", "162.30")]


def test_a_number_of_digits_alone_needs_another_sign(gmina, bring, tmp_path):
    bring("1;9/2025;12.06.2025;26.06.2025;150,00;;")
    transfers = (
        entry(40, "czynsz 9/2025", "251020", "PIOTR OBCY"),
        entry(40, "9/2025", "251021", "ANNA KRÓL", "1" * 26),
    )
    done = import_bank(gmina.db, sheet(tmp_path, statement(*transfers), name="w.sta"))
    assert [each.record.customer and each.record.customer.number for each in done.outcomes] == [None, "1"]


def test_a_demand_names_each_invoice_and_search_finds_it(gmina, bring):
    bring(JUNE, AUTUMN)
    write_letters(gmina.db, Batch(LetterKind.DEMAND, gmina.today))
    item = sent_letters(gmina.db)[0].claim.items[1]
    assert (item.name, item.due_on, item.interest) == ("302/W/2025", day("2025-10-24"), D("3.30"))
    assert [hit.customer_id for hit in search(gmina.db, "302/w")] == [ANNA]


def test_a_correction_lowers_its_own_invoice_and_its_interest(gmina, bring):
    bring(JUNE, AUTUMN)
    water = Position(Service.WATER, D(30), D(5), D(10), D(5))
    ((_, document),) = correct_old_invoice(gmina.db, "302/w/2025", [water], REQUEST)
    assert (document.number, document.correction.original_number) == ("WODK/1/2025", "302/W/2025")
    assert (totals(document), lines(document)) == (
        ("-100.00", "-8.00", "-108.00"),
        [("water", "10", "5.00", "50.00")],
    )
    assert (document.to_pay, items(gmina)) == (
        D("154.30"),
        [("202/W/2025", "150.00"), ("302/W/2025", "154.30")],
    )
    # 154.30 for the same 47 days.
    assert gmina.account(ANNA, "2025-12-10").open_debts[1].interest == D("1.94")
    assert [f"{each.balance:.2f}" for each in accounts.balances(gmina.db, gmina.today)] == ["304.30", "0.00"]
    assert_reports_agree(gmina.db, parse_period("2025-Q4"))


def test_a_correction_to_zero_gives_back_what_was_paid_in_the_old_program_and_no_more(gmina, bring):
    bring("2;203/W/2025;12.06.2025;26.06.2025;150,00;250,00;")
    ((_, document),) = correct_old_invoice(gmina.db, "203/W/2025", None, REQUEST)
    assert (totals(document), gmina.owes(JAN, "2025-12-10")) == (
        ("-231.48", "-18.52", "-250.00"),
        ("-100.00", "0.00"),
    )
    with pytest.raises(Refusal, match="już skorygowana do zera"):
        correct_old_invoice(gmina.db, "203/W/2025", None, REQUEST)
    with pytest.raises(
        Refusal, match=r"dają 5,40.zł brutto, a cała faktura po korekcie WODK/1/2025 jest na 0,00"
    ):
        correct_old_invoice(
            gmina.db, "203/W/2025", [Position(Service.WATER, D(1), D(5), D(0), D(5))], REQUEST
        )


def test_a_wrong_correction_is_redated_or_answered_by_another(gmina, bring):
    bring(JUNE, AUTUMN)
    correct_old_invoice(gmina.db, "302/W/2025", [Position(Service.WATER, D(30), D(5), D(10), D(5))], REQUEST)
    undoing.redate(gmina.db, "WODK/1/2025", Request("Data", day("2025-12-09")))
    assert items(gmina)[1] == ("302/W/2025", "154.30")
    with pytest.raises(Refusal, match="korekta faktury ze starego programu"):
        corrections.cancel(gmina.db, "WODK/2/2025", REQUEST)
    with pytest.raises(Refusal, match="wystawiono korektę WODK/2/2025"):
        entries.reverse(gmina.db, find_old_invoice(gmina.db, "302/W/2025").id, gmina.today, "x")
    correct_old_invoice(gmina.db, "302/W/2025", [Position(Service.WATER, D(10), D(5), D(30), D(5))], REQUEST)
    assert gmina.owes(ANNA, "2025-12-10")[0] == "412.30"


def test_a_firms_correction_names_the_old_invoices_ksef_number(gmina, bring):
    anna = accounts.find_customer(gmina.db, "1")
    register.save_customer(gmina.db, replace(anna, party=replace(anna.party, nip="2222222222")))
    bring(JUNE)
    ((_, document),) = correct_old_invoice(gmina.db, "202/W/2025", None, REQUEST, ksef_number=ksef_number(1))
    assert f"<NrKSeFFaKorygowanej>{ksef_number(1)}<" in checked_file(document).decode()


def test_one_entered_wrongly_is_reversed_from_its_own_day(gmina, bring):
    bring("2;203/W/2025;12.06.2025;26.06.2025;150,00;;")
    entries.reverse(gmina.db, find_old_invoice(gmina.db, "203/W/2025").id, gmina.today, "Pomyłka")
    assert gmina.owes(JAN, "2025-11-01") == ("0.00", "0.00")


def test_no_number_of_the_old_program_is_given_again(gmina, bring):
    assert "Ustaw numerację" in bring("1;WOD/202/2025;12.06.2025;26.06.2025;150,00;;").warnings[0]
    with pytest.raises(Refusal, match="co najmniej do numeru 202"):
        gmina.charge(JAN, 10, "2025-12-10")
    with pytest.raises(Refusal, match="Numer 202 z roku 2025 ma faktura ze starego"):
        set_numbering(gmina.db, "WOD/{nr:4}/{rok}", 2025, 202)
    set_numbering(gmina.db, "WOD/{nr}/{rok}", 2025, 400)
    gmina.charge(JAN, 10, "2025-12-10")
    with pytest.raises(Refusal, match="wystawiony w tym programie"):
        bring("1;WOD/400/2025;12.06.2025;26.06.2025;1,00;;")


@pytest.mark.parametrize("more", [(), ("1;102/W/2025;12.03.2025;26.03.2025;20,00;;",)])
def test_a_reversed_invoice_returns_to_the_balance_and_goes_in_again_mended(gmina, bring, more):
    keeping = Choices(despite_mismatch=True)
    bring(JUNE, AUTUMN, *more, choices=keeping)
    entries.reverse(gmina.db, find_old_invoice(gmina.db, "302/W/2025").id, gmina.today, "Zły termin")
    assert gmina.owes(ANNA, "2025-12-10")[0] == "412.30"
    bring(AUTUMN.replace("24.10", "27.10"), choices=keeping)
    assert gmina.owes(ANNA, "2025-12-10")[0] == "412.30"
    take_back_old_invoices(gmina.db)
    assert gmina.owes(ANNA, "2025-12-10") == ("412.30", "0.00")


def test_a_correction_of_an_unpaid_old_invoice_shows_no_income(gmina, bring):
    bring(JUNE, AUTUMN)
    correct_old_invoice(gmina.db, "302/W/2025", None, REQUEST)
    correct_old_invoice(gmina.db, "202/W/2025", [Position(Service.SEWAGE, D(1), D(10), D(2), D(10))], REQUEST)
    with quarter_figures.opened(gmina.db, parse_period("2025-Q4")) as figures:
        assert {figures.budget.collected(each) for each in figures.budget.due} == {0}


def test_a_mistyped_year_is_pointed_out(gmina, bring):
    assert "Sprawdź rok" in bring(JUNE.replace(".2025", ".2052"), today=gmina.today).outcomes[0].note
