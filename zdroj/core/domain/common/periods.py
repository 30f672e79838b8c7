"""Runs of days and billing periods."""

import calendar
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from fractions import Fraction
from functools import lru_cache

from zdroj.core.domain.common.errors import Refusal

DAY = timedelta(days=1)
GRACE = timedelta(days=14)
"""A reading this soon after a period still belongs to it."""
FIRST_YEAR, LAST_YEAR = 1990, 2100
CYCLES = (1, 2, 3, 4, 6, 12)


@dataclass(frozen=True, slots=True, order=True)
class Span:
    """The days from `first` to `last`, both included."""

    first: date
    last: date

    @property
    def days(self) -> int:
        return (self.last - self.first).days + 1

    @property
    def months(self) -> int:
        """How many calendar months it touches."""
        return (self.last.year - self.first.year) * 12 + self.last.month - self.first.month + 1

    def __contains__(self, day: date) -> bool:
        return self.first <= day <= self.last

    def nearest(self, day: date) -> date:
        """That day, or the end of the span that is closest to it."""
        return min(max(day, self.first), self.last)

    def overlap(self, other: "Span") -> "Span | None":
        first, last = max(self.first, other.first), min(self.last, other.last)
        return Span(first, last) if first <= last else None

    def cut(self, starts: Iterable[date]) -> list["Span"]:
        """Divide it so that each of `starts` that falls inside begins a new piece."""
        inside = sorted({day for day in starts if self.first < day <= self.last})
        if not inside:
            return [self]
        lasts = [day - DAY for day in inside] + [self.last]
        return [Span(first, last) for first, last in zip([self.first, *inside], lasts, strict=True)]

    def shifted(self, months: int) -> "Span":
        return Span(add_months(self.first, months), add_months(self.last + DAY, months) - DAY)


@lru_cache(4096)
def add_months(day: date, months: int) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


def months_from(first: date, months: int) -> Span:
    return Span(first, add_months(first, months) - DAY)


def period_of(day: date, months: int) -> Span:
    """The calendar period of that many months that holds `day`."""
    return months_from(date(day.year, (day.month - 1) // months * months + 1, 1), months)


def quarter_of(day: date) -> Span:
    return period_of(day, 3)


def quarters_up_to(last: Span, count: int) -> list[Span]:
    """The oldest first."""
    return [last.shifted(-3 * back) for back in reversed(range(count))]


def periods_over(span: Span, like: Span) -> Iterator[Span]:
    """The periods that `span` touches, as long as `like` and in step with it."""
    period = like
    while period.first > span.first:
        period = period.shifted(-like.months)
    while period.first <= span.last:
        if period.last >= span.first:
            yield period
        period = period.shifted(like.months)


def share_of_periods(span: Span, like: Span) -> Fraction:
    """How many periods `span` is, a part period counting by its days."""
    share = Fraction(0)
    for period in periods_over(span, like):
        if common := span.overlap(period):
            share += Fraction(common.days, period.days)
    return share


def share_of_months(span: Span) -> Fraction:
    return share_of_periods(span, period_of(span.first, 1))


def checked_day(day: date, field: str = "") -> date:
    if not FIRST_YEAR <= day.year <= LAST_YEAR:
        raise Refusal(f"Rok {day.year} wygląda na pomyłkę: podaj datę z lat {FIRST_YEAR}–{LAST_YEAR}.", field)
    return day


def checked_span(span: Span) -> Span:
    if checked_day(span.first, "first_day") > checked_day(span.last, "last_day"):
        raise Refusal("Ostatni dzień nie może być wcześniejszy niż pierwszy.", "last_day")
    return span


def parse_period(text: str) -> Span:
    """Read `2026-Q3`, `2026-07`, `2026-H2` or `2026-07..2026-08`."""
    code = text.strip().upper()
    try:
        if match := re.fullmatch(r"(\d{4})-([QH])(\d)", code):
            months = 3 if match[2] == "Q" else 6
            return months_from(checked_day(date(int(match[1]), (int(match[3]) - 1) * months + 1, 1)), months)
        if match := re.fullmatch(r"(\d{4})-(\d\d)(?:\.\.(\d{4})-(\d\d))?", code):
            first = checked_day(date(int(match[1]), int(match[2]), 1))
            final = checked_day(date(int(match[3]), int(match[4]), 1)) if match[3] else first
            if first <= final:
                return Span(first, period_of(final, 1).last)
    except ValueError:
        pass
    raise Refusal(f"Nie rozumiem okresu „{text}”. Wpisz np. 2026-Q3, 2026-07, 2026-H2 albo 2026-07..2026-08.")


def parse_days(text: str) -> Span:
    """For a report: a period, a year as `2026`, or any days as `2026-07-05..2026-08-10`."""
    code = text.strip()
    if re.fullmatch(r"\d{4}", code):
        return parse_period(f"{code}-01..{code}-12")
    if not re.fullmatch(r"\d{4}-\d\d-\d\d\.\.\d{4}-\d\d-\d\d", code):
        return parse_period(text)
    try:
        return checked_span(Span(*map(date.fromisoformat, code.split(".."))))
    except ValueError:
        raise Refusal(f"W okresie „{text}” jest dzień, którego nie ma w kalendarzu.") from None


def is_calendar(span: Span, *months: int) -> bool:
    """Whether it is the calendar's period of one of those lengths."""
    return any(span == period_of(span.first, each) for each in months)


def year_so_far(day: date) -> Span:
    return Span(date(day.year, 1, 1), day)


def period_code(period: Span) -> str:
    """The inverse of `parse_days`."""
    if period.first.day != 1 or (period.last + DAY).day != 1:
        return f"{period.first}..{period.last}"
    if is_calendar(period, 12):
        return str(period.first.year)
    for months, letter in ((3, "Q"), (6, "H")):
        if period == period_of(period.first, months):
            return f"{period.first.year}-{letter}{period.last.month // months}"
    if period.months == 1:
        return f"{period.first:%Y-%m}"
    return f"{period.first:%Y-%m}..{period.last:%Y-%m}"


def edges(spans: list[Span]) -> list[date]:
    """The days on which one of the spans begins or has just ended."""
    return [day for span in spans for day in (span.first, span.last + DAY)]


def checked_cycle(months: int) -> int:
    if months not in CYCLES:
        raise Refusal(f"Okres rozliczeniowy może mieć tyle miesięcy: {', '.join(map(str, CYCLES))}.", "cycle")
    return months


def around(spans: list[Span]) -> Span:
    return Span(min(span.first for span in spans), max(span.last for span in spans))
