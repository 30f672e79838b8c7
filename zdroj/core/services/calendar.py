"""The billing periods that the clerk can choose from."""

from datetime import date, timedelta

from zdroj.core.domain.periods import DAY, GRACE, Span, add_months, period_of
from zdroj.core.services.tariffs import read_cycles, read_tariffs
from zdroj.core.storage import calendar as calendar_store
from zdroj.core.storage.database import Database

_READING_STARTS = timedelta(days=15)


def billing_periods(db: Database, today: date) -> tuple[list[Span], Span]:
    """The periods to choose from, newest first, and the one that the clerk is likely working on."""
    with db.read() as connection:
        tariffs = read_tariffs(connection)
        last_run = calendar_store.last_run_day(connection)
        first_day = None if last_run else calendar_store.median_first_day(connection)
        cycles = read_cycles(connection, tariffs) or [3]
    since = min(tariffs.change_days[0] if tariffs.dated else today, add_months(today, -12))
    periods = {
        period_of(add_months(since, months), cycle)
        for cycle in cycles
        for months in range(Span(since, today).months)
    }
    # The period that ended last, until readers set out for the next; but never past unbilled ones.
    current = period_of(today + _READING_STARTS, cycles[0]).shifted(-cycles[0])
    if last_run:
        current = min(current, period_of(last_run + DAY, cycles[0]))
    elif first_day:
        current = min(current, period_of(first_day + GRACE + DAY, cycles[0]))
    return sorted(periods | {current}, key=lambda period: (period.last, period.first), reverse=True), current
