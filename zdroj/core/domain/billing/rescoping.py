"""Which days and readings a point's settlements cover after its contracts or readings have changed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from zdroj.core.domain.billing.invoice import Section
from zdroj.core.domain.billing.usage import first_unbilled_day
from zdroj.core.domain.common.periods import DAY, GRACE, Span
from zdroj.core.domain.register.points import Contract, PastUse, Point
from zdroj.core.domain.register.scope import MeterRange, Scope


@dataclass(frozen=True, slots=True)
class Billed:
    """A settlement, with what stands charged for it."""

    id: int
    scope: Scope
    charged: Section | None
    """As its invoice's latest correction has it. None where it came to nothing and got no invoice."""
    volume: Decimal
    by_run: bool
    is_forgiven: bool = False
    is_examined: bool = True
    """False where the change can't reach it, so that what is charged need not be loaded."""


def rescoped(before: Point, after: Point, billed: Sequence[Billed]) -> dict[int, Scope]:
    """By settlement. One that is left out covers nothing any more."""
    scopes: dict[int, Scope] = {}
    earlier = {contract.id: contract for contract in before.contracts}
    for contract in after.contracts:
        was = earlier.get(contract.id)
        if was and was.customer_id == contract.customer_id:
            own = sorted(
                (b for b in billed if b.scope.contract_id == contract.id), key=lambda b: b.scope.days
            )
            scopes |= _under_contract(after, was, contract, own)
    return scopes


def _under_contract(point: Point, was: Contract, contract: Contract, own: list[Billed]) -> dict[int, Scope]:
    scopes: dict[int, Scope] = {}
    read_to = {meter.id: max(meter.fitted_on, contract.first_day - DAY) for meter in point.meters}
    last_day, settled_until = contract.span.last, None
    for billed in own:
        scope = billed.scope
        ends = {taken.meter_id: taken.end for taken in scope.meters}
        first, last = scope.days.first, min(scope.days.last, last_day)
        if settled_until:
            first = settled_until + DAY
        elif was.first_day != contract.first_day:
            first = first_unbilled_day(point, replace(contract, past=()), scope.period)
        is_at_the_end = was.last_day != contract.last_day and scope.days.last == was.last_day
        is_final = is_at_the_end and not billed.by_run and not billed.is_forgiven
        if is_final and contract.last_day is None:
            continue
        if is_final:
            last, ends = last_day, dict.fromkeys(read_to, last_day)
        elif is_at_the_end and billed.by_run:
            # The contract's end had cut it short, so it grows back towards the end of its period.
            last = min(scope.period.last, last_day)
            read_by = scope.period.last + GRACE
            ends = {key: read_by if end == was.last_day else end for key, end in ends.items()}
        ranges = _ranges(point, read_to, ends, last_day)
        is_only_water = ranges and (is_final or (not scope.days.days and last == contract.last_day))
        if first <= last or is_only_water:
            scopes[billed.id] = replace(scope, days=Span(min(first, last + DAY), last), meters=ranges)
            read_to |= {taken.meter_id: taken.end for taken in ranges}
            settled_until = last
    return scopes


def _ranges(
    point: Point, starts: dict[int, date], ends: dict[int, date], last_day: date
) -> tuple[MeterRange, ...]:
    ranges = []
    for meter in (meter for meter in point.meters if meter.id in ends):
        if (end := meter.latest(min(ends[meter.id], last_day)).on) > starts[meter.id]:
            ranges.append(MeterRange(meter.id, starts[meter.id], end))
    return tuple(ranges)


def as_settled(point: Point, settled: Sequence[tuple[Scope, Decimal]]) -> Point:
    """The point as it would be loaded with just those settlements, each with its volume."""
    contracts = []
    for contract in point.contracts:
        own = sorted(
            (each for each in settled if each[0].contract_id == contract.id), key=lambda e: e[0].days
        )
        past = tuple(PastUse(scope.days.last, volume) for scope, volume in own)
        billed_to = {taken.meter_id: taken.end for scope, _ in own for taken in scope.meters}
        contracts.append(replace(contract, past=past, billed_to=billed_to))
    return replace(point, contracts=tuple(contracts))
