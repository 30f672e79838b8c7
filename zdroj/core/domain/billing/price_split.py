"""Sharing volumes out by days among the prices that applied."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import TypeVar

from zdroj.core.domain.billing.invoice import Part
from zdroj.core.domain.common.money import split, total
from zdroj.core.domain.common.periods import Span, edges
from zdroj.core.domain.register.meters import Stretch
from zdroj.core.domain.register.points import Point
from zdroj.core.domain.tariffs.tariff import Price, Service, Tariffs

K = TypeVar("K", bound=Hashable)


@dataclass(frozen=True, slots=True)
class Source:
    """The m³ of one meter or flat rate over some days, before they are priced."""

    stretch: Stretch
    meter: str = ""
    deducted: bool = False
    except_on: tuple[Span, ...] = ()
    is_dwelling: bool = False


def priced_days(
    point: Point, service: Service, span: Span, tariffs: Tariffs, except_on: tuple[Span, ...] = ()
) -> Iterator[tuple[Span, Price | None]]:
    """The span cut wherever a price may change, with none on days that are not charged."""
    changes = tariffs.price_changes + [m.starts_on for m in point.memberships] + edges(list(except_on))
    for piece in span.cut(changes):
        code = point.group_on(service, piece.first, tariffs)
        charged = code and not any(piece.first in pause for pause in except_on)
        yield piece, tariffs.price(service, code, piece.first) if charged else None


def share_out(
    sources: Iterable[Source], terms: Callable[[Source], Iterable[tuple[Span, K | None]]]
) -> list[tuple[K, tuple[Part, ...]]]:
    """The parts under each of the terms, earliest first. Days under None are not charged."""
    parts: dict[K, list[Part]] = {}
    for source in sources:
        whole = source.stretch
        if not whole.volume:
            continue
        runs: list[tuple[Span, K | None]] = []
        for span, key in terms(source):
            if runs and key == runs[-1][1]:
                span = Span(runs.pop()[0].first, span.last)
            runs.append((span, key))
        volumes = split(whole.volume, [span.days for span, _ in runs])
        for (span, key), volume in zip(runs, volumes, strict=True):
            if key is not None and volume:
                part = Part(source.meter, span, volume, whole.volume, whole.span.days, source.deducted)
                # Of equal keys the later is kept, so that a line names the later group.
                parts[key] = [*parts.pop(key, []), part]
    shares = [(key, tuple(some)) for key, some in parts.items()]
    return sorted(shares, key=lambda share: min(part.span for part in share[1]))


def quantity_of(parts: Iterable[Part]) -> Decimal:
    return total(-part.volume if part.deducted else part.volume for part in parts)
