"""What a meter usually shows: for warnings, for estimates, and in place of a faulty one."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.money import times
from zdroj.core.domain.common.periods import DAY, Span, add_months, share_of_months
from zdroj.core.domain.register.meters import Meter, Stretch
from zdroj.core.domain.register.points import Point

LEAST_DAYS = 28
"""Fewer measured days than this make no average."""
HIGH_FACTOR = Decimal("2.5")
HIGH_MARGIN = Decimal(15)
HIGH_DAILY_WITHOUT_HISTORY = Decimal(5)


class Oddity(StrEnum):
    HIGH = "high"
    UNCHANGED = "unchanged"


@dataclass(frozen=True, slots=True)
class Assessment:
    volume: Decimal
    method: str
    """In the words printed on the invoice."""


def _measured_within(history: Sequence[Stretch], window: Span) -> list[tuple[Span, Fraction]]:
    """The measured days inside the window, each run of them with its share of the use."""
    return [
        (common, Fraction(stretch.volume * common.days) / stretch.span.days)
        for stretch in history
        if stretch.span.last >= window.first and (common := stretch.span.overlap(window))
    ]


def _by_daily_average(history: Sequence[Stretch], window: Span, days: int, least: int) -> Decimal | None:
    measured = _measured_within(history, window)
    covered = sum(span.days for span, _ in measured)
    if covered < least:
        return None
    return times(Decimal(days), sum((use for _, use in measured), Fraction(0)) / covered)


def as_a_year_before(history: Sequence[Stretch], span: Span) -> Decimal | None:
    year_before = span.shifted(-12)
    return _by_daily_average(history, year_before, span.days, max(year_before.days, 1))


def usual_use(history: Sequence[Stretch], span: Span) -> Decimal | None:
    """The same season last year, or else the average of the last twelve measured months."""
    earlier = [stretch for stretch in history if stretch.span.last < span.first]
    if not earlier:
        return None
    if (seasonal := as_a_year_before(earlier, span)) is not None:
        return seasonal
    end = earlier[-1].span.last
    return _by_daily_average(earlier, Span(add_months(end, -12), end), span.days, LEAST_DAYS)


def usual_at(point: Point, meter: Meter, span: Span) -> Decimal | None:
    """`usual_use`, without going through years of history where the last one is enough."""
    recent = point.history(meter, add_months(span.first, -12))
    seasonal = as_a_year_before(recent, span) if span.days < 365 else None
    return usual_use(point.history(meter), span) if seasonal is None else seasonal


def oddity(use: Decimal, usual: Decimal | None, days: int) -> Oddity | None:
    if use == 0:
        return Oddity.UNCHANGED
    if usual is None:
        limit = max(HIGH_DAILY_WITHOUT_HISTORY * days, HIGH_MARGIN)
    else:
        limit = max(usual * HIGH_FACTOR, usual + HIGH_MARGIN)
    return Oddity.HIGH if use > limit else None


def describe(found: Oddity, use: Decimal, usual: Decimal | None) -> str:
    usually = "" if usual is None else f" (zwykle ok. {polish.whole_volume(usual)})"
    if found is Oddity.UNCHANGED:
        return f"Stan bez zmian{usually}"
    return f"Bardzo duże zużycie: {polish.volume(use)}{usually}"


def assess_fault(history: Sequence[Stretch], span: Span, found_on: date) -> Assessment | None:
    """The use over `span` of a meter found faulty, by the first of the three averages that exists."""
    three_months = Span(add_months(found_on, -3), found_on - DAY)
    if (volume := _by_daily_average(history, three_months, span.days, LEAST_DAYS)) is not None:
        return Assessment(volume, "według średniego zużycia z 3 miesięcy przed stwierdzeniem niesprawności")
    if (volume := as_a_year_before(history, span)) is not None:
        return Assessment(volume, "według zużycia w tym samym okresie ubiegłego roku")
    year = found_on.year - 1
    measured = _measured_within(history, Span(date(year, 1, 1), date(year, 12, 31)))
    if sum(days.days for days, _ in measured) < LEAST_DAYS:
        return None
    months = sum((share_of_months(days) for days, _ in measured), Fraction(0))
    monthly = sum((use for _, use in measured), Fraction(0)) / months
    volume = times(Decimal(1), monthly * share_of_months(span))
    return Assessment(volume, "według średniego miesięcznego zużycia w ubiegłym roku")
