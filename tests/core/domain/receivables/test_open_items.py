"""Paid, written off and corrected are kept apart, whatever is entered and in whatever order."""

from datetime import timedelta
from decimal import Decimal as D
from fractions import Fraction

import pytest

from tests.support.gmina import day
from tests.support.ledger import Ledger
from zdroj.core.domain.billing.dues import dues_found, remaining_after
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.receivables import heirs
from zdroj.core.domain.receivables.account import Account
from zdroj.core.domain.receivables.collection import LetterKind, by_age, claim_items
from zdroj.core.domain.receivables.entries import Cost, EntryKind, Named
from zdroj.core.domain.receivables.interest import Policy, Regime
from zdroj.core.domain.receivables.items import Debt, Standing
from zdroj.core.domain.receivables.paying import Allocation, merged
from zdroj.core.domain.receivables.soundness import account_faults

DUE = "2025-10-24"


@pytest.fixture
def book():
    return Ledger()


def parts(debt):
    return debt.paid, debt.written_off, debt.corrected, debt.unpaid


@pytest.mark.parametrize(
    ("amount", "correction", "left"), [("583.02", "-583.02", 0), ("495.72", "-324", "171.72")]
)
def test_a_correction_of_what_was_written_off_gives_nothing_back(book, amount, correction, left):
    invoice = book.invoice(amount, DUE)
    book.write_off(invoice, amount, "2025-10-20")
    book.correct(invoice, correction, "2025-12-15")
    account = book.on("2025-12-15")
    assert (account.balance, account.overpayment, account.debts[0].written_off) == (0, 0, D(left))


def test_a_correction_takes_the_unpaid_then_the_written_off_and_only_then_frees_money(book):
    invoice = book.invoice(600, DUE)
    book.pay(100, "2025-10-10")
    book.write_off(invoice, 200, "2025-10-11")
    for on, amount in (("2025-10-12", -250), ("2025-10-13", -150), ("2025-10-14", -130)):
        book.correct(invoice, amount, on)
    assert [parts(book.on(f"2025-10-{n}").debts[0]) for n in (12, 13, 14)] == [
        (100, 200, 250, 50),
        (100, 100, 400, 0),
        (70, 0, 530, 0),
    ]
    assert book.owes("2025-10-14") == ("-30.00", "0.00")


def test_a_paid_correction_upwards_is_not_refunded_while_its_invoice_stands_written_off(book):
    invoice = book.invoice(100, DUE)
    book.write_off(invoice, 100, "2025-10-10")
    book.pay(50, "2025-10-12", book.correct(invoice, 50, "2025-10-11"))
    book.correct(invoice, -50, "2025-10-13")
    assert (book.owes("2025-10-13")[0], parts(book.on("2025-10-13").debts[0])) == ("0.00", (50, 50, 0, 0))


def test_an_earlier_payment_shrinks_the_write_off_and_spares_no_other_invoice(book):
    invoice = book.invoice("583.02", DUE)
    book.invoice(100, "2025-12-29")
    book.write_off(invoice, "583.02", "2025-12-10")
    book.pay(200, "2025-10-20")
    first, second = book.on("2025-12-31").debts
    assert (parts(first), second.unpaid) == ((200, D("383.02"), 0, 0), 100)


def test_a_write_off_that_names_nothing_makes_no_credit_either(book):
    book.invoice("583.02", DUE)
    book.add(EntryKind.WRITE_OFF, "583.02", "2025-12-10")
    book.pay("583.02", "2025-10-20")
    assert book.owes("2025-12-31") == ("0.00", "0.00")


def corrected(book, invoice, amount, on):
    earlier = list(book.entries)
    return remaining_after(
        book.customer, book.correct(invoice, amount, on), earlier, book.rules, ()
    ).remaining


def test_a_correction_says_what_remains_of_its_invoice_or_what_was_really_overpaid(book):
    invoice = book.invoice(600, DUE)
    book.pay(100, "2025-10-10")
    down, up = corrected(book, invoice, -200, "2025-10-13"), corrected(book, invoice, 50, "2025-10-14")
    assert (down.parts, down.title, down.overpaid) == (((day(DUE), 300),), "F1", 0)
    assert up.parts == ((day(DUE), 300), (day("2025-11-04"), 50))
    book.invoice(30, "2025-11-05")
    last = corrected(book, invoice, -440, "2025-10-16")
    assert (last.parts, last.to_other_debts, last.overpaid) == ((), 30, 60)


@pytest.mark.parametrize("issued", ["2025-10-03", "2025-09-29"])
def test_an_overpayment_that_was_refunded_covers_no_invoice_dated_before_the_refund(book, issued):
    book.pay(100, "2025-09-30")
    book.add(EntryKind.REFUND, 100, "2025-10-04")
    assert dues_found(book.on(issued), book.on("2025-10-04")).overpayment == 0
    book.invoice(80, DUE, issued)
    (debt,) = book.on("2025-11-05").open_debts
    assert (debt.name, debt.unpaid, debt.interest) == ("F3", 80, D("0.26"))  # 12 days at 10%


def test_a_refund_of_a_reversed_payment_is_a_debt_of_its_own(book):
    book.pay(50, "2025-10-20", book.invoice(50, DUE))
    wrong = book.pay(100, "2025-10-21")
    book.add(EntryKind.REFUND, 100, "2025-10-22")
    book.add(EntryKind.PAYMENT, 100, "2025-10-23", reverses_id=wrong.id)
    assert [(d.name, d.unpaid, d.interest) for d in book.on("2025-12-31").open_debts] == [
        ("Zwrot nadpłaty", 100, 0)
    ]


def test_an_invoice_billed_again_with_a_date_before_the_cancellation_is_covered_without_interest(book):
    first = book.invoice("583.02", DUE)
    book.pay("583.02", "2025-10-20")
    book.correct(first, "-583.02", "2025-12-10")
    assert dues_found(book.on("2025-10-03"), book.on("2025-12-10")).overpayment == D("583.02")
    book.invoice("583.02", DUE)
    assert book.owes("2025-12-10") == book.owes("2026-12-10") == ("0.00", "0.00")


def test_money_freed_by_a_correction_pays_an_older_invoice_only_from_the_corrections_day(book):
    book.invoice("583.02", DUE)
    second = book.invoice(600, DUE)
    book.pay(600, "2025-10-20", second)
    book.correct(second, "-583.02", "2025-12-10")
    assert book.owes("2025-12-10") == ("0.00", "7.34")


def test_a_cancelled_invoice_is_no_arrears_on_the_one_that_replaces_it(book):
    book.correct(book.invoice(100, DUE), -100, "2025-12-10")
    dues = dues_found(book.on("2025-12-01"), book.on("2025-12-10"))
    assert (dues.arrears, dues.interest) == (0, 0)


def test_a_balance_taken_over_in_one_sum_gets_no_due_date(book):
    book.add(EntryKind.OPENING, 250, "2025-06-30")
    (item,) = claim_items(LetterKind.DEMAND, book.on("2025-12-10"))
    assert (item.name, item.due_on, item.unpaid, item.interest) == ("Saldo początkowe", None, 250, 0)


@pytest.mark.parametrize("pays", ["never", "late", "by name", "a little more", "corrected"])
def test_the_work_grows_in_step_with_the_invoices_on_one_account(monkeypatch, pays):
    """Counts how often an item's amount is read."""
    reads, slot = [0], Debt.unpaid

    def read(debt):
        reads[0] += 1
        return slot.__get__(debt)

    monkeypatch.setattr(Debt, "unpaid", property(read, slot.__set__))

    def work(count):
        book, reads[0] = Ledger(Policy(interest_first=pays == "by name")), 0
        invoices = [book.invoice(100, DUE) for _ in range(count)]
        for at, invoice in enumerate(invoices[::-1] if pays != "never" else ()):
            on = str(day("2025-11-03") + timedelta(at * 50 // count))
            if pays == "corrected":
                book.correct(invoice, -40, on)
            else:
                book.pay(101 if pays == "a little more" else 100, on, None if pays == "late" else invoice)
        Account(book.entries, day("2026-01-31"), book.rules)
        return reads[0]

    assert work(400) < 4.4 * work(100)


def test_a_payment_names_several_items_and_reaches_their_interest_before_any_other(book):
    _, second, third = (book.invoice("583.02", DUE) for _ in range(3))
    book.pay(1180, "2025-12-10", named=[Named(third.key), Named(second.key)])
    debts = book.on("2025-12-10").debts
    assert [(d.unpaid, d.interest_paid) for d in debts] == [(D("583.02"), 0), (0, D("6.62")), (0, D("7.34"))]


def test_the_clerk_says_how_much_goes_to_each_and_the_rest_goes_to_the_oldest(book):
    _, second = book.invoice(100, DUE), book.invoice(100, "2025-10-27")
    cost = book.add(EntryKind.COST, 30, "2025-10-15", cost=Cost.COURT)
    book.pay(90, "2025-10-20", named=[Named(second.key, D(40)), Named(cost.key, D(45))])
    assert [debt.unpaid for debt in book.on("2025-10-20").debts] == [80, 60, 0]


def test_naming_an_invoice_names_its_corrections_too(book):
    book.invoice(100, "2025-09-24")
    invoice = book.invoice(100, DUE)
    book.correct(invoice, 20, "2025-10-10")
    book.pay(120, "2025-10-20", invoice)
    assert [debt.unpaid for debt in book.on("2025-10-20").debts] == [100, 0, 0]


def test_an_interest_note_is_paid_although_a_new_invoice_waits(book):
    first = book.invoice("583.02", DUE)
    book.pay("583.02", "2025-12-10")
    book.invoice(100, "2026-01-26")
    book.pay("7.34", "2026-01-10", first)
    assert book.owes("2026-01-10") == ("100.00", "0.00")


def test_a_cost_bears_interest_only_from_a_day_given_and_never_the_commercial_one():
    book = Ledger(regime=Regime.COMMERCIAL)
    book.add(EntryKind.COST, 500, "2025-10-01", cost=Cost.BAILIFF)
    book.add(EntryKind.COST, "583.02", "2025-10-01", cost=Cost.COURT, due_on=day(DUE))
    assert book.owes("2025-12-10") == ("1083.02", "7.34")


def test_each_item_says_how_it_stands(book):
    paid, part, _, gone, let_off = (book.invoice(100, DUE) for _ in range(5))
    book.pay(130, "2025-10-10", named=[Named(paid.key), Named(part.key)])
    book.correct(gone, -100, "2025-10-10")
    book.write_off(let_off, 100, "2025-10-10")
    settled = [Standing.CORRECTED, Standing.WRITTEN_OFF]
    for on, open_ones, overdue in (
        (DUE, [Standing.PART_PAID, Standing.DUE], 0),
        ("2025-10-25", [Standing.PART_PAID_OVERDUE, Standing.OVERDUE], 170),
    ):
        account = book.on(on)
        assert [debt.standing(account.day) for debt in account.debts] == [Standing.PAID, *open_ones, *settled]
        assert (account.overdue, account.not_yet_due) == (overdue, 170 - overdue)


def test_instalments_not_yet_due_are_no_arrears(book):
    invoice = book.invoice(600, "2026-07-24")
    book.defer(invoice, "2026-09-22", _2026_10_15=300, _2026_11_16=300)
    assert [book.on(on).overdue for on in ("2026-09-21", "2026-09-30", "2026-10-15", "2026-10-16")] == [
        600,
        0,
        0,
        300,
    ]
    assert by_age(book.on("2026-11-17")) == [300, 300, 0, 0, 0]
    # 600 zł for the 60 days up to the plan; then only 300 zł, for the ten days after its instalment.
    assert [book.owes(on)[1] for on in ("2026-10-15", "2026-10-25")] == ["9.12", "9.88"]


def test_a_payment_goes_to_what_is_due_before_a_later_instalment_of_an_older_invoice(book):
    old = book.invoice(600, "2026-07-24")
    book.defer(old, "2026-09-22", _2026_10_15=300, _2026_11_16=300)
    book.invoice(100, "2026-10-23")
    book.pay(400, "2026-10-14")
    assert [debt.unpaid for debt in book.on("2026-10-31").debts] == [300, 0]
    assert book.on("2026-10-31").overdue == 0


def test_an_instalment_that_names_a_paid_invoice_goes_to_the_plan_and_not_to_interest(book):
    first, second = book.invoice(100, "2026-07-24"), book.invoice(100, "2026-07-24")
    book.defer(first, "2026-09-22", _2026_10_15=100)
    book.defer(second, "2026-09-22", _2026_11_16=100)
    book.invoice(70, "2026-11-13", "2026-10-20")
    book.pay(100, "2026-10-10", first)
    book.pay(100, "2026-11-10", first)
    assert [debt.unpaid for debt in book.on("2026-11-10").debts] == [0, 0, 70]


def test_a_new_plan_ends_the_old_one_and_keeps_its_days_free_of_interest(book):
    invoice = book.invoice(600, "2026-07-24")
    book.defer(invoice, "2026-09-22", _2026_10_15=300, _2026_12_15=300)
    book.defer(invoice, "2026-10-25", "RAT/2", _2026_11_16=600)
    assert (book.on("2026-11-16").overdue, book.owes("2026-11-16")[1]) == (0, "9.88")
    assert (book.on("2026-11-17").overdue, book.owes("2026-11-17")[1]) == (600, "10.04")


def test_an_allowance_changes_no_debt_and_shrinks_as_it_is_paid(book):
    invoice = book.invoice(500, DUE)
    book.add(EntryKind.ALLOWANCE, 400, "2025-10-10", named=(Named(invoice.key, D(400)),))
    book.pay(350, "2025-10-20")
    assert [(book.on(on).balance, book.on(on).debts[0].allowance) for on in ("2025-10-10", DUE)] == [
        (500, 400),
        (150, 150),
    ]


def test_heirs_take_their_shares_to_the_grosz_and_interest_runs_on(book):
    book.invoice("583.02", DUE)
    book.add(EntryKind.COST, 100, "2025-11-03", cost=Cost.COURT)
    shares = dict.fromkeys((2, 3, 4), Fraction(1, 3))
    cleared, inherited = heirs.passing(book.on("2025-12-10").open_debts, shares, day("2025-12-10"), "nr 1")
    assert [(str(e.amount), str(e.interest)) for _, e in inherited if not e.cost] == [
        ("194.34", "2.45"),
        ("194.34", "2.44"),
        ("194.34", "2.45"),
    ]
    assert [str(e.amount) for _, e in inherited if e.cost] == ["33.33", "33.34", "33.33"]
    book.entries.append(cleared)
    assert book.owes("2026-12-31") == ("0.00", "0.00")
    heir = Ledger()
    heir.entries.append(inherited[0][1])
    assert heir.owes("2025-12-30") == ("194.34", "3.46")  # 2.45, and 20 days at 9.5%
    assert heir.on("2025-12-30").debts[0].due_on == day(DUE)


def test_shares_are_typed_as_people_write_them_and_must_make_a_whole(book):
    assert [heirs.parse_share(text) for text in ("1/4", " 1 / 4", "25%", "0,25")] == [Fraction(1, 4)] * 4
    for text in ("", "pół", "1/0", "0", "3/2", "1e999999999"):
        with pytest.raises(Refusal):
            heirs.parse_share(text)
    book.invoice(1, DUE)
    with pytest.raises(Refusal, match="a dają 5/6"):
        heirs.passing(book.on(DUE).open_debts, {2: Fraction(1, 2), 3: Fraction(1, 3)}, day(DUE), "")


def test_the_proof_names_a_correction_that_gives_back_more_than_was_charged(book):
    book.correct(book.invoice(100, DUE), -130, "2025-10-10")
    found = account_faults(book.entries, Account(book.entries, day(DUE), book.rules))
    assert [text.replace("\xa0", " ") for text in found] == [
        "faktura F1 oddaje o 30,00 zł więcej, niż naliczono",
        "nadpłata wynosi 30,00 zł, a wpłacono 0,00 zł",
    ]


def test_an_amount_given_for_an_item_is_its_limit_unless_nothing_else_is_owed(book):
    first, _ = book.invoice(100, DUE), book.invoice(200, DUE)
    book.pay(120, "2025-10-20", named=[Named(first.key, D(50))])
    book.pay(160, "2025-10-21", named=[Named(first.key, D(10))])
    assert [[d.unpaid for d in book.on(on).debts] for on in ("2025-10-20", DUE)] == [[50, 130], [20, 0]]
    assert merged(book.on(DUE).allocations[4]) == [Allocation("F1", D(30)), Allocation("F2", D(130))]


def test_a_correction_that_is_taken_back_brings_back_no_debt_that_was_written_off(book):
    invoice = book.invoice(300, DUE)
    book.write_off(invoice, 300, "2025-10-10")
    book.correct(invoice, -160, "2025-10-13")
    assert corrected(book, invoice, 170, "2025-10-14").parts == ((day("2025-11-04"), 10),)


@pytest.mark.parametrize("interest_first", [False, True])
@pytest.mark.parametrize("is_named", [False, True])
def test_instalments_paid_on_their_days_leave_only_the_earlier_interest(interest_first, is_named):
    book = Ledger(Policy(interest_first=interest_first))
    first, second = book.invoice(300, "2026-07-24"), book.invoice(300, "2026-07-24")
    book.defer(first, "2026-09-22", _2026_10_15=300)
    book.defer(second, "2026-09-22", _2026_11_16=300)
    for on in ("2026-10-15", "2026-11-16"):
        book.pay(300, on, first if is_named else None)
    assert (book.on("2026-10-16").overdue, book.owes("2026-12-31")) == (0, ("0.00", "9.12"))


def test_an_instalment_goes_to_its_plan_although_a_current_invoice_is_overdue(book):
    first, second = book.invoice(100, "2026-07-24"), book.invoice(200, "2026-07-24")
    book.defer(first, "2026-09-01", _2026_10_01=100)
    book.defer(second, "2026-09-01", _2026_10_01=100, _2026_11_02=100)
    book.invoice(150, "2026-09-28")
    assert book.case("2026-09-30").next_instalment == (day("2026-10-01"), 200)
    book.pay(200, "2026-09-30", first)
    assert [debt.unpaid for debt in book.on("2026-10-02").debts] == [0, 100, 150]
