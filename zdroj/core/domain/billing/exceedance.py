"""Which lab result stands on which days, and the invoice lines that follow from it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

from zdroj.core.domain.billing.invoice import Line
from zdroj.core.domain.billing.price_split import Source, priced_days, quantity_of, share_out
from zdroj.core.domain.common import polish
from zdroj.core.domain.common.periods import DAY, Span, around
from zdroj.core.domain.register.meters import MeterKind
from zdroj.core.domain.register.points import FOREVER, Point, Sample, SampleKind
from zdroj.core.domain.tariffs.surcharge import CountsFrom, Unannounced
from zdroj.core.domain.tariffs.surcharge_charges import Charge, assess, items, per_m3
from zdroj.core.domain.tariffs.tariff import Service, Tariffs


@dataclass(frozen=True, slots=True)
class Stage:
    """A sample, and the days for which it sets the charge."""

    sample: Sample
    span: Span | None
    """None while, or because, the tariff's rules give it no days."""
    charges: list[Charge]
    """At the rates of the day of sampling."""
    extra_percent: int = 0


def charges_on(point: Point, sample: Sample, day: date, tariffs: Tariffs) -> list[Charge]:
    tariff, year = tariffs.year_on(day)
    sewage = tariffs.price(Service.SEWAGE, point.group_on(Service.SEWAGE, day, tariffs), day)
    return assess(tariff.surcharge, year, sewage.per_m3, sample.values, sample.rates)


def stages(point: Point, tariffs: Tariffs) -> list[Stage]:
    """One for each sample, oldest first."""
    found: list[Stage] = []
    ongoing: Stage | None = None
    for sample in point.samples:
        rules = tariffs.year_on(sample.on)[0].surcharge
        charges = charges_on(point, sample, sample.on, tariffs)
        before = per_m3(charges_on(point, ongoing.sample, sample.on, tariffs)) if ongoing else 0
        is_better, extra = per_m3(charges) < before, 0
        first_day: date | None = sample.on + DAY if rules.counts_from is CountsFrom.READING else sample.on
        if sample.kind is SampleKind.ON_NOTICE and before and not is_better:
            extra = rules.unfounded_notice_percent
        elif sample.kind is SampleKind.ON_NOTICE and is_better and rules.improvement_from_notice:
            first_day = sample.notified_on or first_day
        elif sample.kind is SampleKind.UNANNOUNCED and is_better:
            if rules.unannounced_retest is Unannounced.IGNORED:
                first_day = None
            elif rules.unannounced_retest is Unannounced.NEXT_READING:
                first_day = _after_next_reading(point, sample.on)
        if first_day is None:
            found.append(Stage(sample, None, charges))
            continue
        earlier = Span(date.min, first_day - DAY)
        found = [replace(stage, span=stage.span and stage.span.overlap(earlier)) for stage in found]
        ongoing = Stage(sample, Span(first_day, FOREVER), charges, extra)
        found.append(ongoing)
    return found


def _after_next_reading(point: Point, day: date) -> date | None:
    meters = [meter for meter in point.meters if meter.kind is not MeterKind.DEDUCTION]
    if not meters:
        return day + DAY
    later = [r.on for meter in meters for r in meter.readings if r.on >= day and not r.is_estimate]
    return min(later) + DAY if later else None


def surcharge_lines(point: Point, sewage: Sequence[Source], tariffs: Tariffs, vat_rate: str) -> list[Line]:
    """For the sewage of the days on which an exceedance stands, at each day's rates."""
    spans = [(stage.span, stage) for stage in stages(point, tariffs) if stage.span]
    changes = [span.first for span, _ in spans]

    def terms(source: Source) -> Iterator[tuple[Span, tuple[date, int, tuple[Charge, ...]] | None]]:
        for days, price in priced_days(point, Service.SEWAGE, source.stretch.span, tariffs, source.except_on):
            for piece in days.cut(changes):
                stage = next((stage for span, stage in spans if piece.first in span), None)
                if price and stage and (charges := charges_on(point, stage.sample, piece.first, tariffs)):
                    yield piece, (stage.sample.on, stage.extra_percent, tuple(charges))
                else:
                    yield piece, None

    return [
        Line(
            service=Service.SURCHARGE,
            name=f"{Service.SURCHARGE.label}: {item.name}",
            quantity=item.quantity,
            unit=item.unit,
            price=item.price,
            net=item.net,
            vat_rate=vat_rate,
            span=around([part.span for part in parts]),
            note=f"Próbka z {polish.day(sampled_on)}. {item.working}",
        )
        for (sampled_on, extra, charges), parts in share_out(sewage, terms)
        for item in items(list(charges), quantity_of(parts), extra)
        if item.net
    ]
