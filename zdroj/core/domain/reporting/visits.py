"""Points worth a visit, each judged against its own use in the same season."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.money import ZERO, total
from zdroj.core.domain.common.periods import GRACE, Span
from zdroj.core.domain.common.polish import whole_volume
from zdroj.core.domain.register.averages import LEAST_DAYS, usual_use
from zdroj.core.domain.register.meters import Meter, MeterKind, ReadingKind, Stretch
from zdroj.core.domain.register.points import Point

LEAK_FACTOR, LEAK_MARGIN = Decimal("1.8"), Decimal(10)
STOPPED_SHARE, LEAST_USUAL = Decimal("0.25"), Decimal(4)
GARDEN_SHARE, LEAST_GARDEN = Decimal("0.8"), Decimal(10)
ESTIMATES_IN_A_ROW = 2


class Suspicion(StrEnum):
    LEAK = "możliwy wyciek"
    STOPPED = "wodomierz stoi"
    ESTIMATED = "dawno bez odczytu"
    GARDEN = "podlicznik ogrodowy"


@dataclass(frozen=True, slots=True)
class Visit:
    suspicion: Suspicion
    meter: str
    reason: str


def _season(point: Point, meter: Meter, quarter: Span) -> tuple[Stretch, Decimal | None] | None:
    """What it measured up to the quarter's round, and what is usual for those days."""
    history = point.history(meter)
    inside = [each for each in history if quarter.first + GRACE <= each.span.last <= quarter.last + GRACE]
    if not inside or (span := Span(inside[0].span.first, inside[-1].span.last)).days < LEAST_DAYS:
        return None
    contract = point.contract_on(span.last)
    if contract is None or any(pause.overlap(span) for pause in point.suspensions):
        return None
    # A new owner has habits of their own.
    own = [each for each in history if contract.taken_over or each.span.first >= contract.first_day]
    return Stretch(span, total(each.volume for each in inside)), usual_use(own, span)


def _estimated(meter: Meter, until: date) -> Iterator[Visit]:
    last = meter.latest_real(until)
    count = sum(last.on < each.on <= until and each.kind is ReadingKind.ESTIMATE for each in meter.readings)
    if count >= ESTIMATES_IN_A_ROW:
        reason = f"Szacunki z rzędu: {count}. Ostatni prawdziwy stan z {polish.day(last.on)}."
        yield Visit(Suspicion.ESTIMATED, meter.number, reason)


def visits(point: Point, quarter: Span) -> Iterator[Visit]:
    current = [meter for meter in point.meters if meter.stands_on(quarter.last)]
    seasons = {meter.id: found for meter in current if (found := _season(point, meter, quarter))}
    for meter in current if point.contract_on(quarter.last) else ():
        yield from _estimated(meter, quarter.last + GRACE)
        use, usual = seasons.get(meter.id, (None, None))
        if meter.kind is not MeterKind.MAIN or use is None or usual is None:
            continue
        reason = f"Zużycie {whole_volume(use.volume)}, a o tej porze roku zwykle {whole_volume(usual)}."
        if use.volume > max(usual * LEAK_FACTOR, usual + LEAK_MARGIN):
            yield Visit(Suspicion.LEAK, meter.number, reason)
        elif usual >= LEAST_USUAL and use.volume <= usual * STOPPED_SHARE:
            yield Visit(Suspicion.STOPPED, meter.number, reason)
    mains, gardens = (
        [m for m in current if m.kind is kind] for kind in (MeterKind.MAIN, MeterKind.DEDUCTION)
    )
    if gardens and mains and all(meter.id in seasons for meter in (*mains, *gardens)):
        whole, garden = (total(seasons[m.id][0].volume for m in some) for some in (mains, gardens))
        usual_whole, usual_garden = (
            total(seasons[m.id][1] or ZERO for m in some) for some in (mains, gardens)
        )
        # Much watering is no sign while the house itself uses what it always did.
        is_house_as_usual = usual_whole > usual_garden and whole - garden > (usual_whole - usual_garden) / 2
        if garden >= max(whole * GARDEN_SHARE, LEAST_GARDEN) and not is_house_as_usual:
            reason = f"Podlicznik wskazał {whole_volume(garden)} z {whole_volume(whole)} całego zużycia."
            yield Visit(Suspicion.GARDEN, gardens[0].number, reason)
