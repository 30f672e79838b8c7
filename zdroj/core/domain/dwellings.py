"""Flats behind a building's main meter. The building's owner pays for what the flats don't."""

from datetime import date

from zdroj.core.domain import polish
from zdroj.core.domain.invoice import DwellingUse
from zdroj.core.domain.meters import MeterKind
from zdroj.core.domain.periods import Span
from zdroj.core.domain.points import Dwelling, Point
from zdroj.core.domain.usage import Cause, Hold, flat_uses


def dwelling_uses(building: Point, days: Span) -> list[DwellingUse]:
    """The water of the flats' settlements that end in those days, so that each is deducted once."""
    dwellings = [dwelling for dwelling in building.dwellings if dwelling.since <= days.last]
    if waiting := [each.point.place.number for each in dwellings if not _is_settled(each, days)]:
        raise Hold(
            Cause.DWELLINGS,
            f"Najpierw trzeba rozliczyć do {polish.day(days.last)} lokale w budynku: {', '.join(waiting)}.",
        )
    uses = []
    for dwelling in dwellings:
        point, number = dwelling.point, dwelling.point.place.number
        for scope in (scope for scope in dwelling.settled if scope.days.last in days):
            for taken in scope.meters:
                if (meter := point.meter(taken.meter_id)).kind is MeterKind.MAIN:
                    stretches = meter.stretches(taken.start, taken.end)
                    uses += [DwellingUse(number, each.span, each.volume) for each in stretches]
            uses += [DwellingUse(number, flat.span, flat.volume) for flat in flat_uses(point, scope.days)]
    return uses


def _is_settled(dwelling: Dwelling, days: Span) -> bool:
    return all(
        max((s.days.last for s in dwelling.settled if s.contract_id == contract.id), default=date.min)
        >= min(days.last, contract.span.last)
        for contract in dwelling.point.contracts
        if contract.span.overlap(days)
    )
