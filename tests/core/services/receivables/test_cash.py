from decimal import Decimal as D

import pytest

from tests.support.books import all_reports
from tests.support.gmina import day
from tests.support.pdf import text_of
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.periods import parse_period
from zdroj.core.domain.receivables.cash import Move, MoveKind, next_receipt
from zdroj.core.domain.receivables.entries import Method, Share
from zdroj.core.services.receivables import cash, entries, payments
from zdroj.reports.common.report_files import report_pdf
from zdroj.reports.receivables.cash import filed_report

MONDAY, TUESDAY, WEDNESDAY = (day(f"2025-12-0{n}") for n in (1, 2, 3))


@pytest.fixture
def db(gmina):
    """The first report, for Monday, goes from 50 to 150 zł."""
    gmina.pay(gmina.customer(), 7, "2025-11-28")
    gmina.pay(1, 300, "2025-12-01")
    payments.pay(gmina.db, 1, D(900), MONDAY, Method.CARD)
    payments.refund(gmina.db, 1, D(20), MONDAY, Method.CASH)
    cash.move_cash(gmina.db, Move(MoveKind.TO_BANK, MONDAY, D(180)))
    cash.close_report(gmina.db, MONDAY, cash.Opening(MONDAY, D(50)))
    return gmina.db


def figures(filed):
    report = filed.report
    return report.number, report.opening, report.taken, report.given, report.to_bank, report.closing


def test_a_report_has_its_number_both_balances_and_what_went_to_the_bank(db):
    (filed,) = cash.reports(db)
    assert figures(filed) == ("RK/1/2025", 50, 300, 200, 180, 150)
    text = text_of(report_pdf(filed_report(filed)))
    assert "odprowadzono do banku 180,00 Stan kasy na koniec 150,00" in text
    assert all_reports(db, parse_period("2025-Q4"))["postings"].tables[0].rows[-1][1:] == ("130", "101", 180)


def test_a_closed_report_stays_and_the_next_takes_what_was_back_dated_or_reversed(db, gmina):
    (first,) = cash.reports(db)
    gmina.pay(1, 1000, "2025-12-03")
    late = gmina.pay(1, 40, "2025-12-01").entry
    gmina.pay(1, 5, "2025-12-02")
    assert figures(cash.close_report(db, TUESDAY)) == ("RK/2/2025", 150, 45, 0, 0, 195)
    entries.reverse(db, late.id, WEDNESDAY, "Pomyłka")
    assert figures(cash.close_report(db, WEDNESDAY)) == ("RK/3/2025", 195, 960, 0, 0, 1155)
    assert cash.reports(db)[-1] == first
    with pytest.raises(Refusal, match="żadnej operacji"):
        cash.close_report(db, WEDNESDAY)


def test_the_till_never_goes_below_zero_and_slips_can_be_put_right(db):
    with pytest.raises(Refusal, match="W kasie jest 150,00"):
        cash.move_cash(db, Move(MoveKind.TO_BANK, TUESDAY, D(151)))
    move = cash.move_cash(db, Move(MoveKind.TO_BANK, TUESDAY, D(100)))
    for take_out in (
        lambda: payments.refund(db, 1, D(60), TUESDAY, Method.CASH),
        lambda: cash.move_cash(db, Move(MoveKind.TO_BANK, MONDAY, D(60))),
    ):
        with pytest.raises(Refusal, match="W kasie jest 50,00"):
            take_out()
    entries.reverse(db, 2, TUESDAY, "Pomyłka")
    with pytest.raises(Refusal, match="zostałoby -250,00"):
        cash.close_report(db, TUESDAY)
    payments.pay(db, 1, D(300), TUESDAY)
    cash.reverse_move(db, move, TUESDAY)
    with pytest.raises(Refusal, match="już wystornowany"):
        cash.reverse_move(db, move, TUESDAY)
    second = cash.close_report(db, TUESDAY)
    with pytest.raises(Refusal, match="tylko ostatni"):
        cash.withdraw_report(db, 1, TUESDAY)
    for key in (second.id, 1):
        cash.withdraw_report(db, key, TUESDAY)
    assert figures(cash.close_report(db, TUESDAY, cash.Opening(MONDAY, D(55)))) == (
        "RK/3/2025",
        55,
        300,
        200,
        180,
        155,
    )


def test_a_collector_is_settled_by_name_and_only_what_is_handed_in_reaches_the_till(db):
    payments.pay_slips(
        db, [Share(1, D(70), receipt="17"), Share(1, D(30), receipt="18")], TUESDAY, "Józef Żak"
    )
    payments.pay_slips(db, [Share(1, D(5), receipt="17")], TUESDAY, "Ewa Bąk", handed=MoveKind.HANDED_IN)
    with pytest.raises(Refusal, match="Kwit nr 18 tego inkasenta"):
        payments.pay_slips(
            db, [Share(1, D(9), receipt="19"), Share(1, D(9), receipt="18")], TUESDAY, "jozef zak"
        )
    with pytest.raises(Refusal, match="ma do oddania 100,00"):
        cash.move_cash(db, Move(MoveKind.HANDED_IN, TUESDAY, D(101), "JÓZEF ŻAK"))
    cash.move_cash(db, Move(MoveKind.HANDED_IN, TUESDAY, D(60), "JÓZEF ŻAK"))
    cash.move_cash(db, Move(MoveKind.BANKED_BY_COLLECTOR, TUESDAY, D(25), "Józef Żak"))
    assert [(c.name, c.collected, c.holds) for c in cash.collectors(db)] == [
        ("Ewa Bąk", 5, 0),
        ("Józef Żak", 100, 15),
    ]
    assert cash.till(db, TUESDAY).closing == 215


def test_the_next_receipts_number_is_offered():
    assert list(map(next_receipt, ("9", "K-0099", "7/2026", "A/12", "", "brak"))) == [
        "10",
        "K-0100",
        "8/2026",
        "A/13",
        "",
        "",
    ]


def test_cash_taken_today_under_a_date_before_the_first_report_reaches_the_till(db, gmina):
    gmina.pay(1, 25, "2025-11-20")
    assert cash.till(db, TUESDAY).closing == 175


def test_no_report_runs_over_new_year(db, gmina):
    gmina.pay(1, 10, "2025-12-23")
    gmina.pay(1, 20, "2026-01-05")
    with pytest.raises(Refusal, match=r"do 31\.12\.2025"):
        cash.close_report(db, day("2026-01-05"))
    cash.close_report(db, day("2025-12-23"))
    report = cash.close_report(db, day("2026-01-05")).report
    assert (report.number, report.days.first, report.opening) == ("RK/1/2026", day("2026-01-01"), 160)


@pytest.mark.parametrize(("handed", "again", "in_till"), [(MoveKind.HANDED_IN, 20, 200), (None, 200, 380)])
def test_a_slip_with_a_wrong_amount_or_customer_is_reversed_and_entered_again(db, handed, again, in_till):
    slips = [Share(1, D(200), receipt="101"), Share(1, D(30), receipt="102")]
    payments.pay_slips(db, slips, TUESDAY, "Ewa Bąk", handed=MoveKind.HANDED_IN)
    entries.reverse(db, cash.collectors(db)[0].slips[0].id, TUESDAY, "Pomyłka", handed=handed)
    with pytest.raises(Refusal, match="Kwit nr 0102"):
        payments.pay_slips(db, [Share(1, D(again), receipt="0102")], TUESDAY, "Ewa Bąk")
    payments.pay_slips(db, [Share(1, D(again), receipt="101")], TUESDAY, "Ewa Bąk", handed=MoveKind.HANDED_IN)
    assert (cash.collectors(db)[0].holds, cash.till(db, TUESDAY).closing) == (0, in_till)


def test_a_slips_cash_is_taken_back_from_where_it_went_whatever_came_after(db):
    for amount, handed in ((200, MoveKind.HANDED_IN), (50, MoveKind.BANKED_BY_COLLECTOR), (300, None)):
        payments.pay_slips(db, [Share(1, D(amount))], TUESDAY, "Ewa Bąk", handed=handed)
    first, _, last = cash.collectors(db)[0].slips
    assert [cash.likely_handed(db, each) for each in (first, last)] == [MoveKind.HANDED_IN, None]
    with pytest.raises(Refusal, match="aż tyle"):
        entries.reverse(db, first.id, TUESDAY, "Pomyłka", handed=MoveKind.BANKED_BY_COLLECTOR)
    entries.reverse(db, first.id, TUESDAY, "Pomyłka", handed=MoveKind.HANDED_IN)
    assert (cash.collectors(db)[0].holds, cash.till(db, TUESDAY).closing) == (300, 150)
