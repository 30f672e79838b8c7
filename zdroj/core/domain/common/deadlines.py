"""Due dates, and the working days on which a deadline may end."""

from datetime import date, timedelta
from functools import cache

from zdroj.core.domain.common.periods import DAY


def due_date(issue_date: date, payment_days: int, *, skip_days_off: bool = True) -> date:
    due = issue_date + timedelta(days=payment_days)
    return working_day_from(due) if skip_days_off else due


@cache
def working_day_from(day: date) -> date:
    while _is_day_off(day):
        day += DAY
    return day


def working_day_before(day: date) -> date:
    while _is_day_off(day := day - DAY):
        pass
    return day


def _is_day_off(day: date) -> bool:
    return day.weekday() >= 5 or day in _holidays(day.year)


@cache
def _holidays(year: int) -> frozenset[date]:
    import holidays  # slow to load, and the window starts without it

    return frozenset(holidays.country_holidays("PL", years=year))
