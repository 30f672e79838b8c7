"""Which readings a meter can still take, and what it is likely to show."""

from datetime import date
from decimal import Decimal

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import rounded
from zdroj.core.domain.common.periods import DAY, Span
from zdroj.core.domain.register import averages
from zdroj.core.domain.register.meters import Meter, Reading
from zdroj.core.domain.register.points import Point


def check_unbilled(point: Point, meter: Meter, on: date) -> None:
    billed = point.billed_to(meter)
    if on <= billed:
        raise Refusal(
            f"Wodomierz {meter.number} jest rozliczony do {polish.day(billed)}. "
            "Odczyt, który jest już na fakturze, zmienia się korektą.",
            "on",
        )


def check_in_service(meter: Meter, on: date) -> None:
    if meter.removed_on:
        raise Refusal(f"Wodomierz {meter.number} zdemontowano {polish.day(meter.removed_on)}.", "on")
    if on <= meter.fitted_on:
        raise Refusal(
            f"Data {polish.day(on)} nie jest późniejsza niż data poprzedniego odczytu wodomierza "
            f"{meter.number} ({polish.day(meter.fitted_on)}).",
            "on",
        )


def check_latest(meter: Meter, on: date) -> None:
    last = meter.latest_real(date.max)
    if on < last.on:
        raise Refusal(
            f"Data {polish.day(on)} jest wcześniejsza niż data poprzedniego odczytu wodomierza "
            f"{meter.number} ({polish.day(last.on)}).",
            "on",
        )


def checked_new_reading(
    point: Point, meter: Meter, reading: Reading, *, rolled_over: bool = False
) -> Reading:
    check_in_service(meter, reading.on)
    check_unbilled(point, meter, reading.on)
    return checked_among_others(meter, reading, rolled_over=rolled_over)


def checked_among_others(meter: Meter, reading: Reading, *, rolled_over: bool = False) -> Reading:
    existing = meter.reading_on(reading.on)
    if existing and not existing.is_estimate:
        raise Refusal(
            f"Wodomierz {meter.number} ma już z {polish.day(reading.on)} inny odczyt: "
            f"{polish.number(existing.value)}.",
            "value",
        )
    following = next((each for each in meter.readings if each.on > reading.on and not each.is_estimate), None)
    if following and following.assessed is not None:
        raise Refusal(
            f"Wodomierz {meter.number} był w tym dniu niesprawny i jest rozliczany ze średniej.", "on"
        )
    return meter.checked(reading, rolled_over=rolled_over)


def estimated_use(point: Point, meter: Meter, on: date) -> Decimal | None:
    """In whole m³, so that nobody takes it for a reading."""
    last = meter.readings[-1]
    usual = averages.usual_at(point, meter, Span(last.on + DAY, on)) if on > last.on else None
    return None if usual is None else rounded(usual, 0)
