"""Entering, changing and estimating readings."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import checked_number
from zdroj.core.domain.common.periods import DAY
from zdroj.core.domain.common.progress import Progress, silent
from zdroj.core.domain.register.meters import Meter, Reading, ReadingKind
from zdroj.core.domain.register.new_readings import (
    check_latest,
    check_unbilled,
    checked_new_reading,
    estimated_use,
)
from zdroj.core.domain.register.points import Point
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.register import meters as meter_store
from zdroj.core.storage.register import points as point_store


def drop_estimates(connection: Connection, meter: Meter, since: date) -> None:
    """A real reading makes an unbilled estimate for its day or a later one needless."""
    for reading in meter.readings:
        if reading.is_estimate and reading.on >= since:
            meter_store.void_reading(connection, meter.id, reading.on)


def store_reading(
    connection: Connection, point: Point, meter: Meter, reading: Reading, *, rolled_over: bool = False
) -> None:
    """The same value on the same day is no second reading."""
    existing = meter.reading_on(reading.on)
    if existing and existing.value == reading.value and not existing.is_estimate and not meter.removed_on:
        return
    reading = checked_new_reading(point, meter, reading, rolled_over=rolled_over)
    drop_estimates(connection, meter, reading.on)
    meter_store.add_readings(connection, [(meter.id, reading)])


def enter_reading(
    db: Database,
    meter_id: int,
    reading: Reading,
    *,
    rolled_over: bool = False,
    instead_of: date | None = None,
) -> None:
    """Add the meter's newest reading; `instead_of` names an unbilled one that it replaces."""
    with db.write() as connection:
        if instead_of:
            _void(connection, point_store.load_with_meter(connection, meter_id), meter_id, instead_of)
        point = point_store.load_with_meter(connection, meter_id)
        check_latest(point.meter(meter_id), reading.on)
        store_reading(connection, point, point.meter(meter_id), reading, rolled_over=rolled_over)


def _existing(meter: Meter, on: date) -> Reading:
    reading = meter.reading_on(on)
    if reading is None:
        raise Refusal(f"Wodomierz {meter.number} nie ma odczytu z {polish.day(on)}.")
    return reading


def change_value(db: Database, meter_id: int, on: date, value: Decimal, *, rolled_over: bool = False) -> None:
    """Mend a typing error in any reading that is on no invoice yet, a meter's first one included."""
    with db.write() as connection:
        point = point_store.load_with_meter(connection, meter_id)
        meter = point.meter(meter_id)
        check_unbilled(point, meter, on)
        changed = replace(_existing(meter, on), value=value, rollover=Decimal(0))
        meter_store.put_reading(connection, meter_id, meter.checked(changed, rolled_over=rolled_over))


def _void(connection: Connection, point: Point, meter_id: int, on: date) -> None:
    meter = point.meter(meter_id)
    _existing(meter, on)
    check_unbilled(point, meter, on)
    ends = {day for contract in point.contracts for day in (contract.first_day - DAY, contract.last_day)}
    if on in (meter.fitted_on, meter.removed_on, *ends):
        raise Refusal(
            "To odczyt z montażu, demontażu albo zmiany umowy. Można poprawić stan, ale nie usunąć."
        )
    if any(later.on > on and (later.rollover or later.assessed is not None) for later in meter.readings):
        raise Refusal("Od tego odczytu liczy się następny. Najpierw usuń ten późniejszy.")
    meter_store.void_reading(connection, meter_id, on)


def remove_reading(db: Database, meter_id: int, on: date) -> None:
    with db.write() as connection:
        point = point_store.load_with_meter(connection, meter_id)
        if any(each.on == on for each in point.meter(meter_id).earlier):
            meter_store.void_reading(connection, meter_id, on)
        else:
            _void(connection, point, meter_id, on)


def remove_history(db: Database) -> None:
    """All the readings that were taken over from another program, but for the opening ones."""
    with db.write() as connection:
        meter_store.void_history(connection)


def _store_estimate(connection: Connection, point: Point, meter: Meter, on: date, use: Decimal) -> None:
    last = meter.readings[-1]
    if on <= last.on:
        raise Refusal(f"Wodomierz {meter.number} ma już stan z {polish.day(last.on)}.", "on")
    estimate = Reading(on, last.value + checked_number(use, 3, "use"), ReadingKind.ESTIMATE)
    store_reading(connection, point, meter, estimate)


def estimate(db: Database, meter_id: int, on: date, use: Decimal | None = None) -> None:
    """By the meter's usual use, unless the clerk gives one."""
    with db.write() as connection:
        point = point_store.load_with_meter(connection, meter_id)
        meter = point.meter(meter_id)
        use = estimated_use(point, meter, on) if use is None else use
        if use is None:
            raise Refusal("Ten wodomierz nie ma wcześniejszych odczytów. Wpisz szacowane zużycie.", "use")
        _store_estimate(connection, point, meter, on, use)


def estimate_all(
    db: Database, meter_ids: Sequence[int], on: date, progress: Progress = silent
) -> tuple[int, list[str]]:
    """How many were estimated, and the numbers of those with nothing to go by."""
    left = []
    with db.write() as connection:
        for done, meter_id in enumerate(meter_ids):
            progress(done, len(meter_ids))
            point = point_store.load_with_meter(connection, meter_id)
            meter = point.meter(meter_id)
            use = estimated_use(point, meter, on)
            if use is None:
                left.append(meter.number)
            else:
                _store_estimate(connection, point, meter, on, use)
    return len(meter_ids) - len(left), left
