"""A quantity that the clerk agrees in place of an invoiced one. For an estimate, it is a new estimate."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from itertools import takewhile

from zdroj.core.domain.billing.charges import price_scope
from zdroj.core.domain.billing.invoice import MeterUse, Section
from zdroj.core.domain.common.errors import blaming
from zdroj.core.domain.register.meters import Meter, MeterKind, Reading
from zdroj.core.domain.register.points import Point
from zdroj.core.domain.register.scope import Scope
from zdroj.core.domain.tariffs.tariff import SUPPLIED, Service, Tariffs


def as_new_estimates(
    point: Point, scope: Scope, tariffs: Tariffs, agreed: Mapping[Service, Decimal]
) -> tuple[list[tuple[int, Reading]], dict[Service, Decimal]]:
    """The estimates, by meter id, that give those quantities; and the quantities that none of them gives."""
    estimates: list[tuple[int, Reading]] = []
    left = dict(agreed)
    for service in (service for service in SUPPLIED if service in agreed):
        measured = price_scope(point, scope, tariffs)
        more = agreed[service] - measured.quantity(service)
        if use := _estimated_meter(point, measured, service):
            more = -more if use.kind is MeterKind.DEDUCTION else more
            if use.volume + more < 0:
                continue
            with blaming(service):
                for reading in _shifted(point.meter(use.meter_id), use.end, more):
                    estimates.append((use.meter_id, reading))
                    point = point.with_reading(use.meter_id, reading)
        if estimates and price_scope(point, scope, tariffs).quantity(service) == agreed[service]:
            del left[service]
    return estimates, left


def _estimated_meter(point: Point, section: Section, service: Service) -> MeterUse | None:
    kinds = [MeterKind.MAIN]
    if service is Service.SEWAGE:
        kinds = [MeterKind.FLOW, MeterKind.WELL, MeterKind.DEDUCTION]
        if not point.group_on(Service.WATER, section.days.last):
            kinds.append(MeterKind.MAIN)
    uses = (use for kind in kinds for use in section.meters if use.kind is kind and use.end.is_estimate)
    return next(uses, None)


def _shifted(meter: Meter, estimate: Reading, by: Decimal) -> list[Reading]:
    """Later estimates were counted from this one, so they move with it."""
    later = takewhile(
        lambda each: each.is_estimate, (each for each in meter.readings if each.on > estimate.on)
    )
    new = meter.checked(replace(estimate, value=estimate.value + by))
    return [new, *(replace(each, value=each.value + by) for each in later)]
