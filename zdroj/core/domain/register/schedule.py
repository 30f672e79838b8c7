"""Which months a route's periods run over.

A route is read in its own months, and its periods end with them: read in January, a quarterly route has
November–January, February–April and so on. Without a month of its own, it follows the calendar.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, timedelta

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.periods import DAY, GRACE, Span, add_months, months_from, period_of

_READERS_SET_OUT = timedelta(days=15)


def checked_month(month: int) -> int:
    if not 1 <= month <= 12:
        raise Refusal("Miesiąc odczytu to liczba od 1 do 12.", "read_month")
    return month


def period_holding(day: date, cycle: int, read_month: int | None) -> Span:
    months_in = (day.month - 1 - (read_month or 12)) % cycle
    return months_from(add_months(day.replace(day=1), -months_in), cycle)


def ends_with_reading(period: Span, read_month: int) -> bool:
    return (period.last.month - read_month) % period.months == 0


def is_calendar_period(period: Span) -> bool:
    return period == period_of(period.first, period.months)


def own_period(in_hand: Span, read_month: int | None) -> Span:
    """The route's period of the same length that ends in `in_hand`."""
    return period_holding(in_hand.first, in_hand.months, read_month) if read_month else in_hand


def reading_starts(period: Span, read_month: int | None) -> date:
    """A route with months of its own takes the whole month; any other is read in the period's last days."""
    if read_month and period.months > 1:
        return period.last.replace(day=1)
    return period.last + DAY - _READERS_SET_OUT


def latest_begun(today: date, cycle: int, read_month: int | None) -> Span:
    """The last period for which the readers have set out."""
    period = period_holding(today, cycle, read_month)
    return period if reading_starts(period, read_month) <= today else period.shifted(-cycle)


def reading_days(period: Span) -> Span:
    """A reading dated on any other day doesn't belong to the period's round."""
    return Span(period.first, period.last + GRACE)


def is_from_another_round(read_on: date, typed_on: date, period: Span) -> bool:
    """A value typed over a reading taken long before both it and the period's end is a new reading."""
    return typed_on in reading_days(period) and (min(typed_on, period.last) - read_on).days > 31


def closed_elsewhere(last_billed: date, cycle: int, read_month: int | None) -> Span:
    """The period that the last reading billed by another program closed."""
    period = period_holding(last_billed - GRACE, cycle, read_month)
    is_nearer_the_start = last_billed - period.first < period.last - last_billed
    return period.shifted(-cycle) if read_month and cycle > 1 and is_nearer_the_start else period


def is_worth_a_round(first_unbilled: date, period: Span) -> bool:
    """A period's last few weeks, as of a new contract or after a change of months, may go with the next."""
    return (period.last - first_unbilled).days + 1 > min(31, period.days // 2)


def next_to_bill(
    first_day: date, taken_over: bool, settled_until: date | None, cycle: int, read_month: int | None
) -> Span:
    """For a contract."""
    if taken_over and not settled_until:
        return closed_elsewhere(first_day - DAY, cycle, read_month).shifted(cycle)
    first_unbilled = settled_until + DAY if settled_until else first_day
    period = period_holding(first_unbilled, cycle, read_month)
    return period if is_worth_a_round(first_unbilled, period) else period.shifted(cycle)


def period_in_hand(
    waiting: Mapping[int | None, Sequence[Span]], last_run: date | None, today: date, cycle: int
) -> Span:
    """The calendar's period that the work is in. `waiting` has each point's next period, by reading month.

    It is where the earliest round that has begun ends, whatever a few stragglers say.
    """
    most = max(map(len, waiting.values()), default=0)
    due = {month: sorted(own)[len(own) // 2] for month, own in waiting.items() if len(own) * 10 >= most}
    begun = [period.last for month, period in due.items() if reading_starts(period, month) <= today]
    first = min((period.last for period in due.values() if period.first <= today + GRACE * 2), default=None)
    day = min(begun, default=last_run or first)
    return period_of(day, cycle) if day else latest_begun(today, cycle, None)


def usual_month(days: Iterable[date]) -> int:
    """The month in which most of a route's readings were taken."""
    return Counter(day.month for day in days).most_common(1)[0][0]


def check_on_round(period: Span, on: date, today: date) -> None:
    """A date that the period's run would pass over is a slip."""
    if on > today:
        raise Refusal("Data odczytu nie może być z przyszłości.", "on")
    if on not in (days := reading_days(period)):
        late = (
            " Spóźnioną trasę rozlicz z następnym okresem albo zmień jej miesiące." if on > days.last else ""
        )
        raise Refusal(
            f"Do okresu {polish.period(period)} należą odczyty z dni {polish.days(days)}, "
            f"a nie z {polish.day(on)}. Zmień datę odczytu albo okres.{late}",
            "on",
        )
