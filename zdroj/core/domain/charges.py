"""From a settlement's scope to its invoice lines."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from zdroj.core.domain import polish
from zdroj.core.domain.invoice import FlatUse, Line, MeterUse, Part, Section
from zdroj.core.domain.meters import MeterKind, Stretch, use_between
from zdroj.core.domain.money import rounded, split, times, total
from zdroj.core.domain.periods import DAY, Span, share_of_months, share_of_periods
from zdroj.core.domain.points import Point
from zdroj.core.domain.tariff import FEE_OF, SUPPLIED, FeeBasis, Price, Service, Tariffs, Unpriced
from zdroj.core.domain.usage import Cause, Hold, Scope, edges, flat_uses, meter_use

BARS = 7
"""How many earlier settlements an invoice shows beside its own."""


@dataclass(frozen=True, slots=True)
class _Source:
    """A volume on its way to a line."""

    stretch: Stretch
    meter: str = ""
    deducted: bool = False
    except_on: tuple[Span, ...] = ()


def work_out(
    point: Point, scope: Scope, tariffs: Tariffs, agreed: Mapping[Service, Decimal] | None = None
) -> Section:
    """Price the scope by the point's facts. Raises `Hold`."""
    agreed = agreed or {}
    meters = [meter_use(point.meter(taken.meter_id), taken) for taken in scope.meters]
    flats = flat_uses(point, scope.days)
    vat_rate = tariffs.vat_rate(scope.days.last)
    lines: list[Line] = []
    try:
        for service in SUPPLIED:
            if service in agreed:
                sources = [_Source(Stretch(days_of_use(scope), agreed[service]))]
            else:
                _check_measured(point, service, scope.days, flats)
                sources = list(_sources(point, service, meters, flats))
            is_flat = bool(flats) and not (service in agreed and meters)
            lines += _volume_lines(point, service, sources, tariffs, vat_rate, is_flat)
        if Service.SEWAGE not in agreed:
            _check_sewage(point, meters, lines)
        for service in SUPPLIED:
            lines += _fee_lines(point, service, scope, tariffs, vat_rate)
    except Unpriced as unpriced:
        raise Hold(Cause.NO_PRICE, str(unpriced)) from None
    past = [use for use in point.contract(scope.contract_id).past if use.until < scope.days.first]
    return Section(
        scope.days,
        tuple(lines),
        point.id,
        point.place,
        tuple(meters),
        tuple(flats),
        tuple(agreed.items()),
        tuple(past[-BARS:]),
    )


def days_of_use(scope: Scope) -> Span:
    """The days between its readings, or for a flat rate its own days."""
    if not scope.meters:
        return scope.days
    return Span(min(taken.start for taken in scope.meters) + DAY, max(taken.end for taken in scope.meters))


def _sources(point: Point, service: Service, uses: list[MeterUse], flats: list[FlatUse]) -> Iterator[_Source]:
    # While a flow meter measures the sewage, nothing else counts towards it.
    flow_days = tuple(meter.in_service for meter in point.meters if meter.kind is MeterKind.FLOW)
    except_on = flow_days if service is Service.SEWAGE else ()
    for use in uses:
        if service is Service.SEWAGE or use.kind is MeterKind.MAIN:
            deducted = use.kind is MeterKind.DEDUCTION
            for stretch in point.meter(use.meter_id).stretches(use.start.on, use.end.on):
                yield _Source(stretch, use.number, deducted, () if use.kind is MeterKind.FLOW else except_on)
    for flat in flats:
        yield _Source(Stretch(flat.span, flat.volume), except_on=except_on)


def _prices(
    point: Point, service: Service, span: Span, tariffs: Tariffs, except_on: tuple[Span, ...]
) -> Iterator[tuple[Span, Price | None]]:
    """The span cut wherever anything may change, with no price on days that are not charged."""
    changes = tariffs.change_days + [m.starts_on for m in point.memberships] + edges(list(except_on))
    for piece in span.cut(changes):
        code = point.group_on(service, piece.first)
        charged = code and not any(piece.first in pause for pause in except_on)
        yield piece, tariffs.price(service, code, piece.first) if charged else None


def _volume_lines(
    point: Point, service: Service, sources: list[_Source], tariffs: Tariffs, vat_rate: str, is_flat: bool
) -> list[Line]:
    parts: dict[Decimal, list[Part]] = {}
    groups: dict[Decimal, str] = {}
    for source in sources:
        whole = source.stretch
        if not whole.volume:
            continue
        runs: list[tuple[Span, Price | None]] = []
        for span, price in _prices(point, service, whole.span, tariffs, source.except_on):
            if runs and (price and price.per_m3) == (runs[-1][1] and runs[-1][1].per_m3):
                span = Span(runs.pop()[0].first, span.last)
            runs.append((span, price))
        volumes = split(whole.volume, [span.days for span, _ in runs])
        for (span, price), volume in zip(runs, volumes, strict=True):
            if price and volume:
                part = Part(source.meter, span, volume, whole.volume, whole.span.days, source.deducted)
                parts.setdefault(price.per_m3, []).append(part)
                groups[price.per_m3] = price.group.code
    lines = []
    for per_m3, same_price in sorted(parts.items(), key=lambda item: min(part.span for part in item[1])):
        quantity = total(-part.volume if part.deducted else part.volume for part in same_price)
        if quantity:
            lines.append(
                Line(
                    service,
                    service.label,
                    quantity,
                    "m³",
                    per_m3,
                    rounded(quantity * per_m3),
                    vat_rate,
                    groups[per_m3],
                    _around([part.span for part in same_price]),
                    flat=is_flat and not any(part.source for part in same_price),
                    parts=tuple(same_price),
                )
            )
    return lines


def _fee_lines(point: Point, service: Service, scope: Scope, tariffs: Tariffs, vat_rate: str) -> list[Line]:
    under_tariff = scope.days.overlap(Span(tariffs.nearest(scope.days.first).starts_on, scope.days.last))
    if under_tariff is None:
        return []
    by_fee: dict[tuple[Decimal, FeeBasis], list[tuple[Span, Price]]] = {}
    for span, price in _prices(point, service, under_tariff, tariffs, point.suspensions):
        if price and price.fee:
            by_fee.setdefault((price.fee, price.group.fee_per), []).append((span, price))
    lines = []
    for (fee, basis), pieces in by_fee.items():
        monthly = basis is FeeBasis.MONTH
        spans = [span for span, _ in pieces]
        shares = (share_of_months(s) if monthly else share_of_periods(s, scope.period) for s in spans)
        share = sum(shares, Fraction(0))
        lines.append(
            Line(
                FEE_OF[service],
                FEE_OF[service].label,
                times(Decimal(1), share, 6),
                "mies." if monthly else "okres",
                fee,
                times(fee, share),
                vat_rate,
                pieces[-1][1].group.code,
                _around(spans),
            )
        )
    return lines


def _around(spans: list[Span]) -> Span:
    return Span(min(span.first for span in spans), max(span.last for span in spans))


def _check_measured(point: Point, service: Service, days: Span, flats: list[FlatUse]) -> None:
    if flats or not point.group_on(service, days.last) or point.suspension_on(days.last):
        return
    counted = (
        (MeterKind.MAIN,) if service is Service.WATER else (MeterKind.MAIN, MeterKind.WELL, MeterKind.FLOW)
    )
    if not any(meter.kind in counted and meter.in_service.last >= days.last for meter in point.meters):
        raise Hold(
            Cause.NOTHING_MEASURES,
            f"{service.label}: punkt nie ma ani wodomierza, ani ryczałtu. Dodaj jedno z nich.",
        )


def _check_sewage(point: Point, uses: list[MeterUse], lines: list[Line]) -> None:
    sewage = total(line.quantity for line in lines if line.service is Service.SEWAGE)
    if sewage >= 0:
        return
    # Giving back too high an estimate is fine, as long as the real readings leave something.
    estimated = total(
        (-1 if use.kind is MeterKind.DEDUCTION else 1)
        * use_between(point.meter(use.meter_id).latest_real(use.start.on), use.start)
        for use in uses
        if use.start.is_estimate
    )
    if sewage + estimated < 0:
        garden = next((use.meter_id for use in uses if use.kind is MeterKind.DEDUCTION), None)
        raise Hold(
            Cause.NEGATIVE_SEWAGE,
            f"Ujemna ilość ścieków ({polish.volume(sewage)}): odliczający wskazuje więcej niż główny.",
            garden,
        )
