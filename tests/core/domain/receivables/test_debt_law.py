"""What the civil code, the act on late payments, the public finance act and the water act say of debts."""

from dataclasses import replace
from datetime import date
from decimal import Decimal as D

import pytest

from tests.support.gmina import day, person
from tests.support.ledger import FIRM, Ledger
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.periods import parse_period
from zdroj.core.domain.office.settings import Settings
from zdroj.core.domain.receivables import compensation, disconnection
from zdroj.core.domain.receivables.cases import Todo
from zdroj.core.domain.receivables.collection import CutOff, LetterKind, Notified
from zdroj.core.domain.receivables.dunning import Batch, is_spared, items_of
from zdroj.core.domain.receivables.entries import Cost, EntryKind, Named
from zdroj.core.domain.receivables.interest import Policy, Regime, lawful_regimes
from zdroj.core.domain.receivables.limitation import NOT_RUNNING
from zdroj.core.domain.receivables.steering import steered
from zdroj.core.domain.receivables.steps import StepKind as Kind

FORMER_UNTIL_2026 = Policy(date.min, is_former=True), Policy(day("2026-01-01"))


@pytest.fixture
def book():
    return Ledger()


def test_limitation_is_warned_of_by_two_years_to_the_years_end(book):
    book.invoice(100, "2024-04-24")
    assert book.case("2026-07-03", years=3).limitation_dates == []
    assert book.case("2026-07-04", years=3).limitation_dates == [day("2026-12-31")]


@pytest.mark.parametrize(
    ("customer", "years", "demanded"),
    [(person(), 2, [80]), (person(), 3, [60, 80]), (FIRM, 2, [500, 60, 80])],
)
def test_a_barred_debt_stays_out_of_a_consumers_demand(customer, years, demanded):
    book = Ledger(customer=customer)
    for amount, due in ((500, "2021-04-23"), (60, "2023-04-24"), (80, "2024-04-24")):
        book.invoice(amount, due)
    case = book.case("2026-12-31", years)
    for kind in (LetterKind.REMINDER, LetterKind.DEMAND, LetterKind.PLAN, LetterKind.STATEMENT):
        assert [item.unpaid for item in items_of(kind, case)] == demanded
    assert len(items_of(LetterKind.CONFIRMATION, case)) == 3


@pytest.mark.parametrize(
    ("steps", "last_year"),
    [
        ({Kind.ACKNOWLEDGED: "2026-12-31"}, 2028),
        ({Kind.ACKNOWLEDGED: "2027-01-02"}, 2026),
        ({Kind.SUIT: "2026-12-30"}, None),
        ({Kind.SUIT: "2027-01-04"}, 2026),
        ({Kind.SUIT: "2026-03-02", Kind.ACKNOWLEDGED: "2026-05-04"}, None),
        ({Kind.SUIT: "2026-12-30", Kind.JUDGMENT: "2027-05-04"}, 2033),
        ({Kind.JUDGMENT: "2025-05-05", Kind.ACKNOWLEDGED: "2027-02-01"}, 2033),
        ({Kind.JUDGMENT: "2025-05-05", Kind.BAILIFF: "2026-02-02"}, None),
        ({Kind.JUDGMENT: "2025-05-05", Kind.BAILIFF: "2026-02-02", Kind.BAILIFF_ENDED: "2028-02-01"}, 2034),
    ],
)
def test_a_suit_or_an_acknowledgement_starts_it_anew_and_a_judgment_gives_six_years(book, steps, last_year):
    invoice, _ = book.invoice(100, "2024-04-24"), book.invoice(100, "2024-07-24")
    for kind, on in steps.items():
        book.step(kind, on, invoice)
    case = book.case("2028-06-30")
    expected = date(last_year, 12, 31) if last_year else NOT_RUNNING
    assert [case.warned_for(debt) for debt in case.account.debts] == [expected, day("2026-12-31")]


def test_a_withdrawn_suit_stops_nothing_and_an_instalment_is_not_barred_before_its_own_time(book):
    invoice = book.invoice(100, "2024-04-24")
    book.step(Kind.SUIT, "2026-02-02", invoice)
    book.steps[0] = replace(book.steps[0], withdrawn_on=day("2026-03-02"))
    assert book.case("2026-11-02").limitation_dates == [day("2026-12-31")]
    book.step(Kind.ACKNOWLEDGED, "2026-11-03", invoice)
    book.defer(invoice, "2026-11-03", _2026_12_15=50, _2027_01_15=50)
    book.pay(50, "2026-12-15")
    cases = book.case("2026-11-03"), book.case("2026-12-15")
    assert [case.warned_for(case.account.debts[0]).year for case in cases] == [2028, 2029]


@pytest.mark.parametrize(
    ("due", "paid", "interest"),
    [
        ("2026-07-25", "2026-07-27", "0.00"),
        ("2026-07-25", "2026-07-28", "0.25"),
        ("2026-12-24", "2026-12-28", "0.00"),
    ],
)
def test_a_due_date_on_a_day_off_moves(book, due, paid, interest):
    book.invoice(1000, due)
    book.pay(1000, paid)
    assert book.owes(paid) == ("0.00", interest)


def test_past_days_keep_a_due_date_that_was_left_on_a_saturday():
    book = Ledger(*FORMER_UNTIL_2026)
    for due, paid in (("2025-10-25", "2025-10-27"), ("2026-07-25", "2026-07-27")):
        book.pay(1000, paid, book.invoice(1000, due))
    assert book.owes("2026-12-31") == ("0.00", "0.55")


@pytest.mark.parametrize(("is_former", "unpaid"), [(False, 0), (True, D("7.34"))])
def test_a_payment_that_names_a_timely_invoice_goes_to_no_other_debts_interest(is_former, unpaid):
    book = Ledger(Policy(interest_first=True, is_former=is_former))
    book.invoice("583.02", "2025-10-24")
    book.pay(300, "2025-12-10", book.invoice(300, "2025-12-22"))
    assert book.on("2025-12-10").debts[1].unpaid == unpaid


@pytest.mark.parametrize(("names_second", "paid"), [(True, [0, D("7.34")]), (False, [D("7.34"), 0])])
def test_a_setting_takes_each_items_own_interest_first(names_second, paid):
    book = Ledger(Policy(interest_first=True))
    _, second = book.invoice("583.02", "2025-10-24"), book.invoice("583.02", "2025-10-24")
    book.pay(300, "2025-12-10", second if names_second else None)
    debts = book.on("2025-12-10").debts
    assert ([d.interest_paid for d in debts], sum(d.paid for d in debts)) == (paid, D("292.66"))


@pytest.mark.parametrize(
    ("regime", "interest"), [(Regime.COMMERCIAL, "90.41"), (Regime.HEALTHCARE, "77.26"), (None, "60.82")]
)
def test_a_business_pays_ten_points_over_the_reference_rate_and_public_healthcare_eight(regime, interest):
    book = Ledger(regime=regime)
    book.invoice(4000, "2026-07-24")
    assert book.owes("2026-09-22")[1] == interest


def test_who_starts_on_which_interest():
    school = replace(FIRM, party=replace(FIRM.party, name="Gmina Sąsiednia"))
    customers = (FIRM, replace(FIRM, is_private=True), person(), school)
    assert [lawful_regimes(each)[0] for each in customers] == [Regime.COMMERCIAL, *[Regime.STATUTORY] * 3]


def test_agreed_interest_is_at_most_twice_the_statutory():
    rules = Ledger(Policy(margin=D(20))).rules
    assert rules.percent_on(day("2026-08-03"), Regime.STATUTORY) == D("18.5")


@pytest.mark.parametrize(
    ("amount", "zlote"),
    [("5000", "170.05"), ("5000.01", "297.58"), ("49999.99", "297.58"), ("50000", "425.12")],
)
def test_a_late_business_owes_40_70_or_100_euros(amount, zlote):
    book = Ledger(regime=Regime.COMMERCIAL)
    book.invoice(amount, "2026-06-24")
    (debt,) = compensation.uncompensated(account := book.on("2026-06-25"))
    assert compensation.in_zlote(compensation.euros_owed(account, debt), D("4.2512")) == D(zlote)
    assert compensation.rate_day(debt) == day("2026-05-29")  # the 30th and 31st are a weekend


def test_compensation_is_owed_once_for_a_late_invoice_and_never_by_a_consumer():
    firm, consumer = Ledger(regime=Regime.COMMERCIAL), Ledger()
    for book in (firm, consumer):
        timely, late, charged = (book.invoice(100, "2026-06-24") for _ in range(3))
        book.pay(100, "2026-06-24", timely)
        book.pay(100, "2026-06-25", late)
        book.add(EntryKind.COST, 170, "2026-06-30", cost=Cost.COMPENSATION, invoice_id=charged.id)
    assert [[d.name for d in compensation.uncompensated(b.on("2026-07-01"))] for b in (firm, consumer)] == [
        ["F2"],
        [],
    ]


@pytest.mark.parametrize("policy", [Policy(unpursued=D(20)), Policy(threshold=D(20))])
def test_a_councils_limit_is_no_threshold_on_the_interest_alone(policy):
    book = Ledger(policy)
    book.invoice(800, "2026-07-24")
    assert book.owes("2026-09-22") == ("800.00", "12.16")
    assert not is_spared(book.case("2026-09-22"), Batch(LetterKind.DEMAND, day("2026-09-22")))


def test_arrears_within_the_councils_limit_with_their_interest_get_no_letter():
    book = Ledger(Policy(unpursued=D(100)))
    book.invoice(99, "2026-07-24")
    # 99 zł at 9.25% has run up 1.00 after 40 days, and 1.03 after 41.
    cases = book.case("2026-09-02"), book.case("2026-09-03")
    assert [is_spared(case, Batch(LetterKind.DEMAND, case.day)) for case in cases] == [True, False]


def test_a_former_threshold_holds_on_past_days_only():
    book = Ledger(Policy(date.min, threshold=D(20), is_former=True), Policy(day("2026-09-22")))
    book.invoice(800, "2026-07-24")
    book.pay(100, "2026-08-24", book.invoice(100, "2026-07-24"))
    assert [book.owes(on)[1] for on in ("2026-09-21", "2026-09-22")] == ["0.00", "12.16"]


def test_there_are_at_least_14_days_to_pay_after_sending():
    assert Settings(payment_days=14, posting_days=5).due_date(day("2026-07-03")) == day("2026-07-22")
    assert Settings(posting_days=5).due_date(day("2026-07-03")) == day("2026-07-24")


@pytest.fixture
def quarters(book):
    """Four unpaid invoices. A reminder arrives on 12 November 2025."""
    dues = {
        "2025-Q3": "2025-10-24",
        "2025-Q4": "2026-01-26",
        "2026-Q1": "2026-04-24",
        "2026-Q2": "2026-07-24",
    }
    periods = {book.invoice(100, due).id: parse_period(quarter) for quarter, due in dues.items()}
    book.write(LetterKind.REMINDER, "2025-11-05", "2025-11-19", delivered="2025-11-12")
    return periods


def test_disconnection_needs_two_full_periods_unpaid_after_a_reminder_was_received(book, quarters):
    with pytest.raises(Refusal, match="jest jeden taki okres"):
        disconnection.grounds(book.case("2026-07-24"), quarters)
    assert [debt.name for debt in disconnection.grounds(book.case("2026-07-25"), quarters)] == ["F3", "F4"]
    with pytest.raises(Refusal, match="jest jeden taki okres"):  # two points, and one quarter
        disconnection.grounds(book.case("2026-07-25"), quarters | {4: quarters[3]})
    book.letters[0] = replace(book.letters[0], delivered_on=None)
    with pytest.raises(Refusal, match="musi otrzymać upomnienie"):
        disconnection.grounds(book.case("2026-07-25"), quarters)


def notify(book, periods, who, delivered):
    cut_off = CutOff(
        who, book.customer.party, (), "hydrant", day("2025-11-12"), {key: periods[key] for key in (3, 4)}
    )
    book.write(LetterKind.CUT_OFF, "2026-08-03", "2026-08-24", delivered, cut_off=cut_off)


def test_disconnection_needs_twenty_days_notice_to_all_three(book, quarters):
    with pytest.raises(Refusal, match=r"nie przed 23\.08\.2026"):
        disconnection.check_planned_day(day("2026-08-22"), day("2026-08-03"))
    notify(book, quarters, Notified.CUSTOMER, "2026-08-10")
    notify(book, quarters, Notified.MAYOR, "2026-08-03")
    with pytest.raises(Refusal, match=r"otrzymać: inspektor sanitarny\."):
        disconnection.check_cutting_off(book.case("2026-09-30"), quarters)
    notify(book, quarters, Notified.INSPECTOR, "2026-08-05")
    with pytest.raises(Refusal, match=r"najwcześniej 30\.08\.2026"):
        disconnection.check_cutting_off(book.case("2026-08-29"), quarters)
    disconnection.check_cutting_off(book.case("2026-08-30"), quarters)
    assert book.case("2026-08-10").tasks[-1].text == "można odciąć wodę (od 30.08.2026)"
    book.pay(100, "2026-08-28", book.entries[3])
    with pytest.raises(Refusal, match="jest jeden taki okres"):
        disconnection.check_cutting_off(book.case("2026-08-30"), quarters)
    assert Todo.CUT_OFF not in [task.todo for task in book.case("2026-08-30").tasks]


def test_a_case_leads_from_a_reminder_to_a_write_off(book):
    invoice = book.invoice(500, "2026-01-26")

    def next_on(on):
        return [(str(task.on), task.todo) for task in book.case(on).tasks]

    assert (next_on("2026-01-26"), next_on("2026-02-02")) == ([], [("2026-01-27", Todo.REMIND)])
    book.write(LetterKind.REMINDER, "2026-02-02", "2026-02-16")
    assert next_on("2026-02-03") == [("2026-02-16", Todo.NOTE_DELIVERY), ("2026-02-17", Todo.DEMAND)]
    book.write(LetterKind.DEMAND, "2026-02-17", "2026-03-03", delivered="2026-02-20")
    assert next_on("2026-02-20") == [("2026-03-04", Todo.HAND_TO_LAWYER)]
    book.write(LetterKind.STATEMENT, "2026-03-04", "2026-04-03")
    assert next_on("2026-03-04") == [("2026-04-04", Todo.ASK_LAWYER)]
    for kind, on, deadline, todo in (
        (Kind.SUIT, "2026-04-07", "2026-07-06", Todo.ASK_COURT),
        (Kind.JUDGMENT, "2026-07-06", "2026-07-20", Todo.ENFORCE),
        (Kind.BAILIFF, "2026-07-20", "2026-11-02", Todo.ASK_BAILIFF),
        (Kind.BAILIFF_ENDED, "2026-11-02", None, Todo.MAKE_ALLOWANCE),
    ):
        book.step(kind, on, invoice, deadline=deadline)
        assert next_on(on) == [(deadline or "2026-12-31", todo)]
    book.add(EntryKind.ALLOWANCE, 500, "2026-12-01", named=(Named(invoice.key, D(500)),))
    assert next_on("2026-12-01") == [("2026-12-31", Todo.WRITE_OFF)]
    book.write_off(invoice, 500, "2026-12-15")
    assert next_on("2026-12-15") == []


def test_the_water_is_to_be_turned_on_again_once_its_debt_is_paid(book):
    invoice = book.invoice(500, "2026-01-26")
    book.step(Kind.CUT_OFF, "2026-09-01", invoice)
    book.pay(600, "2026-09-10")
    book.step(Kind.RECONNECTED, "2026-09-11")
    todos = [[task.todo for task in book.case(f"2026-09-{n}").tasks] for n in ("09", "10", "11")]
    assert todos == [[Todo.REMIND], [Todo.RECONNECT], []]


def steer(book, amount, on, invoice=None, note=""):
    case = book.case(on)
    payment = book.pay(amount, on, invoice)
    payment.note = note
    payment.named = steered(payment, case)
    return [debt.unpaid for debt in book.on(on).debts]


def test_a_consumers_payment_reaches_a_barred_debt_last_of_all(book):
    book.invoice(500, "2022-04-25")
    current = book.invoice(100, "2026-04-24")
    assert steer(book, 40, "2026-04-20") == [500, 60]
    assert steer(book, 70, "2026-04-21", current) == [490, 0]


def test_a_barred_debt_sends_no_payment_to_a_later_instalment(book):
    book.invoice(500, "2022-04-25")
    book.defer(book.invoice(400, "2026-01-26"), "2026-03-02", _2026_05_15=400)
    book.invoice(150, "2026-04-24")
    assert steer(book, 150, "2026-04-20") == [500, 400, 0]
    book.invoice(80, "2026-05-04")
    assert steer(book, 400, "2026-05-15", note="Nr odbiorcy 1 RATA") == [500, 0, 0, 80]


def test_a_letters_exact_sum_pays_that_letter_with_its_interest(book):
    book.invoice("583.02", "2025-10-24")
    book.invoice(100, "2025-12-22")
    book.write(LetterKind.DEMAND, "2025-12-10", "2025-12-29")
    assert (steer(book, "590.36", "2025-12-10"), book.owes("2025-12-10")[1]) == ([0, 100], "0.00")


def test_a_correction_upwards_is_barred_with_its_invoice(book):
    book.pay(100, "2023-04-20", invoice := book.invoice(100, "2023-04-24"))
    book.correct(invoice, 60, "2026-06-01")
    assert [debt.name for debt in book.case("2026-07-01").left_out] == ["K3"]


def test_a_plan_of_the_first_format_acknowledges_its_debts_too(book):
    book.invoice(100, "2023-04-24")
    book.write(LetterKind.PLAN, "2025-11-03", "2025-11-17")
    assert book.case("2027-08-02").limitation_dates == [day("2027-12-31")]


def test_compensation_goes_by_the_corrected_invoice_and_is_not_demanded_once_its_grounds_are_gone():
    book = Ledger(regime=Regime.COMMERCIAL, customer=FIRM)
    invoice = book.invoice(4900, "2026-06-24")
    book.correct(invoice, 1100, "2026-06-10")
    account = book.on("2026-07-10")
    assert compensation.euros_owed(account, account.debts[0]) == 70
    book.add(EntryKind.COST, 300, "2026-07-10", cost=Cost.COMPENSATION, invoice_id=invoice.id)
    assert len(items_of(LetterKind.DEMAND, book.case("2026-07-10"))) == 3
    book.pay(6000, "2026-06-22")
    assert items_of(LetterKind.DEMAND, book.case("2026-07-10")) == ()


def test_a_batch_spares_who_still_has_time_to_pay_and_whose_case_has_gone_further(book):
    invoice = book.invoice(100, "2026-01-26")

    def spared(on):
        kinds = LetterKind.REMINDER, LetterKind.DEMAND
        return [is_spared(book.case(on), Batch(kind, day(on), spares_written_to=True)) for kind in kinds]

    book.write(LetterKind.DEMAND, "2026-02-02", "2026-02-16")
    assert [spared(on) for on in ("2026-02-16", "2026-02-17")] == [[True, True], [True, False]]
    book.step(Kind.SUIT, "2026-03-02", invoice)
    book.invoice(100, "2026-04-24")
    assert [spared(on) for on in ("2026-04-24", "2026-04-25")] == [[True, True], [False, False]]
