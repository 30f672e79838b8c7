"""Flats behind a building's main meter. The building's owner pays for what the flats don't.

Each of the building's settlements deducts the flats' water from where the one before it stopped. Where
that is depends on the flats' readings rather than on their invoices, so billing a flat again changes
nothing for the building unless its readings have changed.
"""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from fractions import Fraction

from zdroj.core.domain.billing.estimates import with_settled_estimates
from zdroj.core.domain.billing.invoice import DwellingUse
from zdroj.core.domain.billing.usage import Cause, Hold, flat_uses, waits_for_later_run
from zdroj.core.domain.common import polish
from zdroj.core.domain.common.money import ZERO, times, total
from zdroj.core.domain.common.periods import DAY, GRACE, Span
from zdroj.core.domain.register.meters import Meter, MeterKind
from zdroj.core.domain.register.points import Dwelling, Point
from zdroj.core.domain.register.scope import MeterRange, Scope


def unsettled_flats(building: Point, days: Span) -> list[str]:
    """The numbers of the flats that have yet to be billed for those days."""
    return [
        dwelling.point.place.number
        for dwelling in building.dwellings
        if dwelling.since <= days.last and not _is_settled(dwelling, days)
    ]


def check_flats_settled(building: Point, days: Span) -> None:
    if waiting := unsettled_flats(building, days):
        raise Hold(
            Cause.DWELLINGS,
            f"Najpierw trzeba rozliczyć do {polish.day(days.last)} lokale w budynku: {', '.join(waiting)}.",
        )


def dwelling_uses(building: Point, days: Span) -> list[DwellingUse]:
    """The flats' water that belongs to those days of the building's."""
    if not building.dwellings or not days.days:
        return []
    settled_days = [use.until for contract in building.contracts for use in contract.past]
    handovers = {contract.last_day for contract in building.contracts}
    uses: list[DwellingUse] = []
    for dwelling in (each for each in building.dwellings if each.since <= days.last):
        flat = with_settled_estimates(dwelling.point, dwelling.settled)
        was_deducted = any(dwelling.since <= until < days.first for until in settled_days)
        for scope in (*dwelling.settled, *_unbilled_scopes(dwelling)):
            if days.first <= scope.days.last and min(scope.days.first, scope.days.last) <= days.last:
                after = days.first - DAY if was_deducted else date.min
                by_days = {
                    day
                    for day in (after, days.last)
                    if day in handovers or (scope in dwelling.settled and _is_mid_period(day, scope.period))
                }
                uses += _uses(flat, scope, after, days.last, by_days)
    return uses


def flats_water(building: Point, scope: Scope) -> Decimal:
    return total(use.volume for use in dwelling_uses(building, scope.days))


def _is_mid_period(day: date, period: Span) -> bool:
    """As when the flat's route is read in other months than its building's."""
    return (period.last.month - day.month) % max(period.months, 1) != 0


def _uses(flat: Point, scope: Scope, after: date, until: date, by_days: set[date]) -> Iterator[DwellingUse]:
    for taken in scope.meters:
        if (meter := flat.meter(taken.meter_id)).kind is MeterKind.MAIN:
            start, deducted = _cut(meter, taken, scope.days, after, after in by_days)
            end, ahead = _cut(meter, taken, scope.days, until, until in by_days)
            for stretch in meter.stretches(start, end):
                yield DwellingUse(flat.place.number, stretch.span, stretch.volume - deducted)
                deducted = ZERO
            if ahead != deducted:
                yield DwellingUse(flat.place.number, Span(end + DAY, until), ahead - deducted)
    if days := scope.days.overlap(Span(after + DAY, until)):
        yield from (DwellingUse(flat.place.number, each.span, each.volume) for each in flat_uses(flat, days))


def _cut(meter: Meter, taken: MeterRange, days: Span, day: date, by_days: bool) -> tuple[date, Decimal]:
    """The flat's last reading that counts as taken by that day, and the m³ after it that count too."""
    if day >= days.last:
        return taken.end, ZERO
    if day < days.first:
        return taken.start, ZERO
    reading = max(meter.latest(min(day + GRACE, taken.end)).on, taken.start)
    if by_days and reading < day - GRACE and (later := meter.stretches(reading, taken.end)):
        # Nobody read the flat on that day, so its water is shared by days.
        return reading, times(later[0].volume, Fraction((day - reading).days, later[0].span.days))
    return reading, ZERO


def _unbilled_scopes(dwelling: Dwelling) -> Iterator[Scope]:
    """What is still to be billed at the flat, as if it had been."""
    for contract in dwelling.point.contracts:
        own = [scope for scope in dwelling.settled if scope.contract_id == contract.id]
        first_day = max((scope.days.last + DAY for scope in own), default=contract.first_day)
        ranges = []
        for meter in dwelling.point.meters:
            ends = [taken.end for scope in own for taken in scope.meters if taken.meter_id == meter.id]
            start = max(meter.fitted_on, contract.first_day - DAY, *ends)
            if start < (end := meter.latest(contract.span.last).on) <= contract.span.last:
                ranges.append(MeterRange(meter.id, start, end))
        days = Span(first_day, contract.span.last)
        yield Scope(contract.id, days, days, tuple(ranges))


def _is_settled(dwelling: Dwelling, days: Span) -> bool:
    return all(
        max((s.days.last for s in dwelling.settled if s.contract_id == contract.id), default=date.min)
        >= min(days.last, contract.span.last)
        for contract in dwelling.point.contracts
        if contract.span.overlap(days) and not waits_for_later_run(contract, days.last)
    )
