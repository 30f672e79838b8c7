import pytest

from tests.support.gmina import day
from zdroj.core.domain.common import polish
from zdroj.core.domain.common.far_dates import doubt_about
from zdroj.core.domain.common.periods import parse_period, period_code
from zdroj.core.domain.register.schedule import (
    closed_elsewhere,
    next_to_bill,
    own_period,
    period_holding,
    period_in_hand,
)


@pytest.mark.parametrize(
    ("on", "cycle", "month", "period"),
    [
        ("2026-01-11", 3, 1, "2025-11..2026-01"),
        ("2026-02-01", 3, 10, "2026-02..2026-04"),
        ("2026-02-01", 3, None, "2026-Q1"),
        ("2026-02-01", 6, 4, "2025-11..2026-04"),
        ("2026-02-01", 2, 5, "2026-02..2026-03"),
        ("2026-02-01", 1, 5, "2026-02"),
    ],
)
def test_a_routes_periods_end_with_its_months(on, cycle, month, period):
    assert period_code(period_holding(day(on), cycle, month)) == period


def test_a_quarter_stands_for_the_routes_periods_that_end_in_it():
    assert [polish.period(own_period(parse_period("2026-Q1"), month)) for month in (1, 2, 3, None)] == [
        "listopad 2025–styczeń 2026",
        "grudzień 2025–luty 2026",
        *["I kwartał 2026"] * 2,
    ]


@pytest.mark.parametrize("last_billed", ["2025-10-01", "2025-10-09", "2025-10-31", "2025-11-20"])
def test_the_last_reading_billed_elsewhere_closed_the_nearest_period(last_billed):
    assert closed_elsewhere(day(last_billed), 3, 1) == parse_period("2025-08..2025-10")


@pytest.mark.parametrize(("billed_until", "period"), [("2026-05-31", "2026-Q3"), ("2026-04-30", "2026-Q2")])
def test_one_month_left_after_a_change_of_months_goes_with_the_next_period(billed_until, period):
    assert period_code(next_to_bill(day("2025-01-01"), False, day(billed_until), 3, 3)) == period


def test_the_work_is_in_the_earliest_round_that_has_begun_whatever_a_straggler_says():
    december, january = parse_period("2025-Q4"), parse_period("2025-11..2026-01")
    waiting = {3: [december] * 20, 1: [january] * 20, None: [parse_period("2024-Q1")]}
    assert period_code(period_in_hand(waiting, None, day("2026-01-05"), 3)) == "2025-Q4"
    waiting[3] = [december.shifted(3)] * 19 + [december]
    assert period_code(period_in_hand(waiting, december.last, day("2026-01-05"), 3)) == "2026-Q1"


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("2026-04-01", ""),
        ("2025-06-30", ""),
        ("2025-01-10", "Data 10.01.2025 minęła 12 miesięcy temu."),
        ("2062-04-01", "Data 01.04.2062 wypada za 36 lat."),
    ],
)
def test_a_mistyped_year_is_far_from_today(typed, said):
    assert doubt_about(day(typed), day("2026-01-12")).replace("\xa0", " ") == said
