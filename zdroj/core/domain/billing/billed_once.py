"""The proof that at a point every m³ and every day is billed once, forgiven, or still to be billed.

The settlements must follow one another without a gap or an overlap, and what the documents charge in all
must be what the meters and flat rates give over those settlements.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from zdroj.core.domain.billing.estimates import ends_in_estimate
from zdroj.core.domain.billing.invoice import Section, sum_of
from zdroj.core.domain.billing.repair import Agreed, should_be, with_estimates_settled
from zdroj.core.domain.billing.usage import Cause, Hold, flat_uses
from zdroj.core.domain.common import polish
from zdroj.core.domain.common.money import ZERO, total
from zdroj.core.domain.common.periods import DAY, around
from zdroj.core.domain.register.meters import MeterKind
from zdroj.core.domain.register.points import Contract, Point
from zdroj.core.domain.register.scope import Scope
from zdroj.core.domain.tariffs.tariff import FEE_OF, GROUPED, Service, Tariffs


@dataclass(slots=True)
class Charged:
    """What all the documents that count add up to at one point."""

    volumes: dict[Service, Decimal] = field(default_factory=lambda: dict.fromkeys(GROUPED, ZERO))
    days: int = 0
    """Of standing fees and flat rates."""

    def add(self, section: Section, sign: int = 1) -> None:
        spans = []
        for line in section.lines:
            if line.service in self.volumes:
                self.volumes[line.service] += sign * line.quantity
            if line.span and line.quantity and (line.flat or line.service in FEE_OF.values()):
                spans.append(line.span)
        if spans and (days := around(spans).overlap(section.days)):
            self.days += sign * days.days


@dataclass(frozen=True, slots=True)
class Recorded:
    scope: Scope
    has_invoice: bool
    is_forgiven: bool
    agreed: Agreed


def faults(point: Point, recorded: Sequence[Recorded], charged: Charged, tariffs: Tariffs) -> Iterator[str]:
    scopes = [each.scope for each in recorded]
    for contract in point.contracts:
        own = sorted((scope for scope in scopes if scope.contract_id == contract.id), key=lambda s: s.days)
        if gap := next(_gaps(point, contract, own), None):
            yield gap
            return
    owed = [each for each in recorded if not each.is_forgiven]
    if (twice := charged.days - sum(each.scope.days.days for each in owed)) > 0:
        yield f"abonament albo ryczałt naliczono za {polish.count_days(twice)} za dużo"
    if _is_plain(point, recorded) and _plain_volumes(point, scopes) == charged.volumes:
        return
    if point.dwellings and _awaits_flats(point):
        return
    try:
        measured = _volumes(with_estimates_settled(point, scopes), owed, tariffs)
    except Hold as hold:
        if hold.cause in (Cause.DWELLINGS, Cause.NEGATIVE_SEWAGE):
            yield str(hold).rstrip(".")
        return
    for service, volume in measured.items():
        if charged.volumes[service] != volume:
            was, right = polish.volume(charged.volumes[service]), polish.volume(volume)
            yield f"{service.label.lower()}: na fakturach {was}, a powinno być {right}"


def _gaps(point: Point, contract: Contract, scopes: Sequence[Scope]) -> Iterator[str]:
    read_to = {meter.id: max(meter.fitted_on, contract.first_day - DAY) for meter in point.meters}
    # The fees of a contract taken over start where the other program's ended, which only it knows.
    next_day = scopes[0].days.first if scopes and contract.taken_over else contract.first_day
    for scope in scopes:
        if scope.days.first != next_day or scope.days.last > contract.span.last:
            yield f"dni od {polish.day(min(scope.days.first, next_day))} pominięto albo rozliczono dwa razy"
        next_day = scope.days.last + DAY
        for taken in scope.meters:
            meter = point.meter(taken.meter_id)
            if (
                taken.start != read_to[meter.id]
                or taken.end > contract.span.last
                or not meter.reading_on(taken.end)
            ):
                yield f"zużycie z wodomierza {meter.number} pominięto albo rozliczono dwa razy"
            read_to[meter.id] = taken.end


def _is_plain(point: Point, recorded: Sequence[Recorded]) -> bool:
    return not (
        point.dwellings
        or point.declared
        or point.rain_rates
        or len({each.starts_on for each in point.memberships}) > 1
        or any(meter.kind is MeterKind.FLOW for meter in point.meters)
        or any(each.is_forgiven or each.agreed or ends_in_estimate(point, each.scope) for each in recorded)
    )


def _plain_volumes(point: Point, scopes: Sequence[Scope]) -> dict[Service, Decimal]:
    """Straight from the dials, without pricing anything: most points need no more."""
    uses = dict.fromkeys(MeterKind, ZERO)
    for meter in point.meters:
        for contract in point.contracts:
            if end := contract.billed_to.get(meter.id):
                start = max(meter.fitted_on, contract.first_day - DAY)
                uses[meter.kind] += total(stretch.volume for stretch in meter.stretches(start, end))
    water = uses[MeterKind.MAIN] + total(flat.volume for s in scopes for flat in flat_uses(point, s.days))
    volumes = {Service.WATER: water, Service.SEWAGE: water + uses[MeterKind.WELL] - uses[MeterKind.DEDUCTION]}
    served = point.groups_on(point.contracts[0].first_day)
    return {service: volumes.get(service, ZERO) if service in served else ZERO for service in GROUPED}


def _awaits_flats(building: Point) -> bool:
    """A flat is still to be billed for the building's days. Its invoice will bring the building in line."""
    until = building.settled_until
    return until is not None and any(
        max(contract.first_day - DAY, contract.settled_until or contract.first_day - DAY)
        < min(until, contract.span.last)
        for dwelling in building.dwellings
        for contract in dwelling.point.contracts
    )


def _volumes(point: Point, owed: Sequence[Recorded], tariffs: Tariffs) -> Mapping[Service, Decimal]:
    measured = Charged()
    for each in owed:
        section = should_be(point, each.scope, tariffs, each.agreed)
        if each.has_invoice or sum_of(section.lines).gross:
            measured.add(section)
    return measured.volumes
