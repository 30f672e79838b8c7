"""The readings taken when a contract begins, ends or is suspended. They may fall among billed ones."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from itertools import takewhile

from zdroj.core.domain.common.errors import Refusal, blaming
from zdroj.core.domain.register.meters import Meter, Reading, ReadingKind
from zdroj.core.domain.register.new_readings import checked_among_others
from zdroj.core.domain.register.points import Point
from zdroj.core.storage.database import Connection
from zdroj.core.storage.register import meters as meter_store
from zdroj.core.storage.register import points as point_store


@dataclass(frozen=True, slots=True)
class Handover:
    """A day, and the value of each of the point's meters at its end, by meter id."""

    on: date
    values: Mapping[int, Decimal] = field(default_factory=dict)
    rolled_over: bool = False


def read_meters(connection: Connection, point: Point, handover: Handover) -> None:
    for meter in point.meters:
        if meter.stands_on(handover.on):
            with blaming(f"meter{meter.id}"):
                if meter.id not in handover.values:
                    raise Refusal(f"Podaj stan wodomierza {meter.number}.")
                reading = Reading(handover.on, handover.values[meter.id], ReadingKind.HANDOVER)
                _insert(connection, meter, reading, handover.rolled_over)


def _insert(connection: Connection, meter: Meter, reading: Reading, rolled_over: bool) -> None:
    """It takes the place of the estimates that follow it, billed or not."""
    existing = meter.reading_on(reading.on)
    if existing and existing.value == reading.value and not existing.is_estimate:
        return
    reading = checked_among_others(meter, reading, rolled_over=rolled_over)
    for estimate in takewhile(
        lambda each: each.is_estimate, (r for r in meter.readings if r.on >= reading.on)
    ):
        meter_store.void_reading(connection, meter.id, estimate.on)
    meter_store.add_readings(connection, [(meter.id, reading)])


def forget_handover(connection: Connection, point: Point, on: date) -> None:
    """Voids the readings that were taken for that day's handover alone."""
    for meter in point.meters:
        reading = meter.reading_on(on)
        following = next((each for each in meter.readings if each.on > on and not each.is_estimate), None)
        is_counted_from = following and following.assessed is not None
        if (
            reading
            and reading.kind is ReadingKind.HANDOVER
            and on != meter.removed_on
            and not is_counted_from
        ):
            meter_store.void_reading(connection, meter.id, on)
            if reading.rollover and following:
                meter_store.put_reading(connection, meter.id, replace(following, rollover=reading.rollover))


def move_handover(
    connection: Connection, point: Point, was: date, on: date, *, keep_old: bool = False
) -> None:
    """The same values, on another day."""
    if on != was:
        values = {meter.id: meter.latest_real(was) for meter in point.meters}
        if not keep_old:
            forget_handover(connection, point, was)
        rolled_over = any(each.rollover and each.on == was for each in values.values())
        handover = Handover(on, {key: each.value for key, each in values.items()}, rolled_over)
        read_meters(connection, point_store.load(connection, point.id), handover)
