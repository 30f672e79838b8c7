import pytest

from tests.support.gmina import day
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.periods import Span, parse_period, period_code
from zdroj.core.domain.office.settings import Settings


@pytest.mark.parametrize(
    ("code", "first", "last"),
    [
        ("2026-Q3", "2026-07-01", "2026-09-30"),
        ("2024-02", "2024-02-01", "2024-02-29"),
        ("2026-H2", "2026-07-01", "2026-12-31"),
        ("2026-12..2027-01", "2026-12-01", "2027-01-31"),
    ],
)
def test_a_period_is_read_and_written_back(code, first, last):
    assert parse_period(code) == Span(day(first), day(last))
    assert period_code(parse_period(code)) == code


@pytest.mark.parametrize("code", ["2026-Q5", "2026-Q0", "2026-13", "2026-H3", "2026-08..2026-07", "lato"])
def test_an_impossible_period_is_refused(code):
    with pytest.raises(Refusal, match="Nie rozumiem okresu"):
        parse_period(code)


@pytest.mark.parametrize(
    ("issued", "due"),
    [
        ("2022-10-03", "2022-10-24"),
        ("2022-10-01", "2022-10-24"),  # a Saturday
        ("2022-10-21", "2022-11-14"),  # Independence Day, on a Friday
        ("2025-12-03", "2025-12-29"),  # Christmas Eve, a holiday since 2025
        ("2026-03-16", "2026-04-07"),  # Easter Monday
    ],
)
def test_payment_is_due_on_a_working_day(issued, due):
    assert Settings().due_date(day(issued)) == day(due)


def test_fewer_than_fourteen_days_to_pay_are_refused():
    with pytest.raises(Refusal, match="od 14"):
        Settings(payment_days=13).checked()
