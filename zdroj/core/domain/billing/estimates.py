"""What a billed estimate stands for, once the next settlement shows that it was too high.

The meter showed 100. It was estimated at 160 and billed for 60 m³, and is then read at 120. The estimate
now stands for 120: its own invoice comes down to 20 m³, and the next has none. The stored estimate stays
as it was, so that mending the real reading puts both invoices right again.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from decimal import Decimal

from zdroj.core.domain.common.money import ZERO, total
from zdroj.core.domain.register.meters import MeterKind
from zdroj.core.domain.register.points import Point
from zdroj.core.domain.register.scope import MeterRange, Scope


def starts_from_estimate(point: Point, scope: Scope) -> bool:
    return any(_is_estimated(point, taken) for taken in scope.meters)


def ends_in_estimate(point: Point, scope: Scope) -> bool:
    return any(point.meter(taken.meter_id).latest(taken.end).is_estimate for taken in scope.meters)


def with_settled_estimates(
    point: Point, scopes: Iterable[Scope], flats_water: Callable[[Scope], Decimal] = lambda _: ZERO
) -> Point:
    """The latest first, since lowering one estimate may show the one before it to be too high as well."""
    for scope in sorted(scopes, key=lambda scope: scope.days, reverse=True):
        if estimated := [taken for taken in scope.meters if _is_estimated(point, taken)]:
            for taken in estimated:
                first = point.meter(taken.meter_id).stretches(taken.start, taken.end)[0]
                point = _moved(point, taken, min(first.volume, ZERO))
            point = _leaving_nothing_negative(point, scope, estimated, flats_water(scope))
    return point


def _leaving_nothing_negative(
    point: Point, scope: Scope, estimated: list[MeterRange], flats_water: Decimal
) -> Point:
    """The main meter must have passed at least what the garden and the flats took from it."""
    uses = dict.fromkeys(MeterKind, ZERO)
    for taken in scope.meters:
        meter = point.meter(taken.meter_id)
        uses[meter.kind] += total(each.volume for each in meter.stretches(taken.start, taken.end))
    garden = ZERO if uses[MeterKind.FLOW] else max(uses[MeterKind.DEDUCTION] - uses[MeterKind.WELL], ZERO)
    missing = flats_water + garden - uses[MeterKind.MAIN]
    for kind in (MeterKind.MAIN, MeterKind.WELL, MeterKind.DEDUCTION):
        for taken in estimated:
            meter = point.meter(taken.meter_id)
            if missing > 0 and meter.kind is kind:
                if kind is MeterKind.DEDUCTION:
                    change = min(missing, meter.stretches(taken.start, taken.end)[0].volume)
                else:
                    change = -min(
                        missing, meter.latest(taken.start).value - meter.latest_real(taken.start).value
                    )
                point, missing = _moved(point, taken, change), missing - abs(change)
    return point


def _is_estimated(point: Point, taken: MeterRange) -> bool:
    return point.meter(taken.meter_id).latest(taken.start).is_estimate


def _moved(point: Point, taken: MeterRange, by: Decimal) -> Point:
    if not by:
        return point
    meter = point.meter(taken.meter_id)
    estimate = meter.latest(taken.start)
    return point.with_reading(meter.id, replace(estimate, value=estimate.value + by))
