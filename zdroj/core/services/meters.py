"""Fitting, exchanging and removing meters, and billing a faulty one by averages."""

from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from zdroj.core.domain import polish
from zdroj.core.domain.averages import Assessment, assess_fault
from zdroj.core.domain.errors import Refusal
from zdroj.core.domain.meters import Meter, MeterKind, Reading, ReadingKind
from zdroj.core.domain.money import checked_number
from zdroj.core.domain.parties import NUMBER_LIMIT
from zdroj.core.domain.periods import DAY, Span, checked_day
from zdroj.core.domain.points import Point
from zdroj.core.domain.tariff import Service
from zdroj.core.domain.text import checked_text
from zdroj.core.domain.usage import flat_uses
from zdroj.core.services.corrector import PointChange, Request, changing_point
from zdroj.core.services.issuing import Issued
from zdroj.core.services.readings import store_reading
from zdroj.core.services.tariffs import read_tariffs
from zdroj.core.storage import meters as meter_store
from zdroj.core.storage import points as point_store
from zdroj.core.storage.database import Connection, Database


@dataclass(frozen=True, slots=True)
class NewMeter:
    number: str
    value: Decimal
    kind: MeterKind = MeterKind.MAIN
    legalised_until: date | None = None
    group: str = ""


def _checked_number(connection: Connection, number: str, since: date, meter_id: int = 0) -> str:
    number = checked_text(number, "meter", NUMBER_LIMIT)
    if point := meter_store.where_fitted(connection, number, since, meter_id):
        raise Refusal(f"Wodomierz {number} jest już zamontowany w punkcie {point}.", "meter")
    return number


def store_meter(
    connection: Connection,
    point_id: int,
    new: NewMeter,
    on: date,
    kind: ReadingKind,
    replaces_id: int | None = None,
) -> int:
    number = _checked_number(connection, new.number, checked_day(on, "on"))
    first = Reading(on, checked_number(new.value, 3, "start_value"), kind)
    meter = Meter(
        id=0,
        number=number,
        kind=new.kind,
        readings=(first,),
        removed_on=None,
        legalised_until=new.legalised_until,
        replaces_id=replaces_id,
        group=new.group,
    )
    return meter_store.add(connection, point_id, meter)


def _check_not_before_contract(point: Point, on: date) -> None:
    """A meter fitted under an earlier contract would lack its reading at the change."""
    contract = point.contracts[-1]
    if on < contract.first_day - DAY:
        raise Refusal(
            f"Obecna umowa zaczyna się {polish.day(contract.first_day)}. Podaj późniejszą datę.", "on"
        )


def fit_meter(db: Database, point_id: int, new: NewMeter, on: date) -> int:
    """From the next day a main meter takes the place of the flat rate."""
    with db.write() as connection:
        point = point_store.load(connection, point_id)
        _check_not_before_contract(point, on)
        settled = point.settled_until
        if (
            settled
            and on < settled
            and new.kind is MeterKind.MAIN
            and flat_uses(point, Span(on + DAY, settled))
        ):
            raise Refusal(
                f"Ryczałt jest rozliczony do {polish.day(settled)}. Podaj ten dzień lub późniejszy.", "on"
            )
        return store_meter(connection, point_id, new, on, ReadingKind.FITTING)


def fit_with_corrections(
    db: Database, point_id: int, new: NewMeter, on: date, request: Request
) -> list[Issued]:
    """`fit_meter`, also on a day that is billed already."""
    with changing_point(db, point_id, request) as change:
        _check_not_before_contract(change.point, on)
        store_meter(change.connection, point_id, new, on, ReadingKind.FITTING)
    return change.issued


def _changing_meter(
    db: Database, meter_id: int, request: Request | None
) -> AbstractContextManager[PointChange]:
    with db.read() as connection:
        return changing_point(db, meter_store.point_id_of(connection, meter_id), request)


def edit_meter(
    db: Database,
    meter_id: int,
    number: str,
    kind: MeterKind,
    legalised_until: date | None,
    group: str | None = None,
    request: Request | None = None,
) -> list[Issued]:
    """Without `group`, the meter keeps the one that it has. With a request, what is billed follows."""
    with _changing_meter(db, meter_id, request) as change:
        connection, point = change.connection, change.point
        meter = point.meter(meter_id)
        if not request and kind is not meter.kind and point.billed_to(meter) > date.min:
            raise Refusal("Ten wodomierz był już rozliczany, więc jego rodzaju nie można zmienić.", "kind")
        if group is not None:
            meter = replace(
                meter, group=group and read_tariffs(connection).checked_code(Service.WATER, group)
            )
        if number != meter.number:
            number = _checked_number(connection, number, meter.fitted_on, meter_id)
        meter_store.save(
            connection, replace(meter, number=number, kind=kind, legalised_until=legalised_until)
        )
    return change.issued


def delete_meter(db: Database, meter_id: int, request: Request | None = None) -> list[Issued]:
    """For one entered by mistake. If it replaced another, the exchange is undone."""
    with _changing_meter(db, meter_id, request) as change:
        connection, point = change.connection, change.point
        meter = point.meter(meter_id)
        if point.billed_to(meter) > date.min or meter_store.was_tested(connection, meter_id):
            raise Refusal(
                "Ten wodomierz był już rozliczany lub badany, więc nie można go usunąć. Zdemontuj go."
            )
        if any(other.replaces_id == meter_id for other in point.meters):
            raise Refusal("Ten wodomierz został wymieniony. Najpierw usuń ten, który go zastąpił.")
        meter_store.remove(connection, meter_id)
        if meter.replaces_id:
            old = point.meter(meter.replaces_id)
            _checked_number(connection, old.number, meter.fitted_on, old.id)
            meter_store.save(connection, replace(old, removed_on=None))
            if old.readings[-1].kind is ReadingKind.REMOVAL and old.readings[-1].on > point.billed_to(old):
                meter_store.void_reading(connection, old.id, old.readings[-1].on)
    return change.issued


def _take_out(
    connection: Connection, point: Point, meter: Meter, last: Reading, rolled_over: bool = False
) -> None:
    if later := [r for r in meter.readings if r.on > last.on and not r.is_estimate]:
        raise Refusal(
            f"Wodomierz {meter.number} ma późniejszy odczyt, z {polish.day(later[-1].on)}. "
            "Popraw datę albo usuń tamten odczyt.",
            "on",
        )
    store_reading(connection, point, meter, last, rolled_over=rolled_over)
    meter_store.save(connection, replace(meter, removed_on=last.on))


def remove_meter(
    db: Database,
    meter_id: int,
    on: date,
    value: Decimal,
    *,
    rolled_over: bool = False,
    request: Request | None = None,
) -> list[Issued]:
    with _changing_meter(db, meter_id, request) as change:
        last = Reading(on, value, ReadingKind.REMOVAL)
        _take_out(change.connection, change.point, change.point.meter(meter_id), last, rolled_over)
    return change.issued


def exchange_meter(
    db: Database, meter_id: int, on: date, value: Decimal, new: NewMeter, *, rolled_over: bool = False
) -> int:
    """The old meter counts up to its removal, and the new one, of the same kind, from its fitting."""
    with db.write() as connection:
        point = point_store.load_with_meter(connection, meter_id)
        return _exchange(
            connection, point, meter_id, Reading(on, value, ReadingKind.REMOVAL), new, rolled_over
        )


def _exchange(
    connection: Connection,
    point: Point,
    meter_id: int,
    last: Reading,
    new: NewMeter,
    rolled_over: bool = False,
) -> int:
    old = point.meter(meter_id)
    _take_out(connection, point, old, last, rolled_over)
    return store_meter(
        connection,
        point.id,
        replace(new, kind=old.kind, group=old.group),
        last.on,
        ReadingKind.FITTING,
        old.id,
    )


def _out_of_order(meter: Meter, until: date) -> Span:
    last = meter.readings[-1]
    if until <= last.on:
        raise Refusal(
            f"Ostatni odczyt tego wodomierza jest z {polish.day(last.on)}. Podaj późniejszy dzień "
            "albo usuń tamten odczyt, jeśli wodomierz już wtedy nie działał.",
            "on",
        )
    return Span(last.on + DAY, until)


def assess(db: Database, meter_id: int, found_on: date, until: date) -> tuple[Span, Assessment | None]:
    """The days since its last reading, and what the averages give for them."""
    with db.read() as connection:
        point = point_store.load_with_meter(connection, meter_id)
    meter = point.meter(meter_id)
    span = _out_of_order(meter, until)
    return span, assess_fault(point.history(meter), span, found_on)


def record_fault(
    db: Database,
    meter_id: int,
    found_on: date,
    until: date,
    *,
    value: Decimal | None = None,
    agreed: Decimal | None = None,
    new: NewMeter | None = None,
) -> None:
    """Bill the days from its last reading to `until` by average, or by `agreed` where there is none.

    `value` is what the dial shows on that day, and `new` the meter that then replaces it.
    """
    if found_on > until:
        raise Refusal(
            "Niesprawność nie może być stwierdzona po ostatnim dniu rozliczanym ze średniej.", "found_on"
        )
    with db.write() as connection:
        point = point_store.load_with_meter(connection, meter_id)
        meter = point.meter(meter_id)
        assessment = assess_fault(point.history(meter), _out_of_order(meter, until), found_on)
        if assessment is None:
            if agreed is None:
                raise Refusal(
                    "Nie ma odczytów, z których dałoby się policzyć średnią. Wpisz uzgodnioną ilość.",
                    "agreed",
                )
            assessment = Assessment(checked_number(agreed, 3, "agreed"), "według uzgodnienia z odbiorcą")
        dial = meter.latest_real(until).value if value is None else value
        reading = Reading(until, dial, ReadingKind.FAULT, assessed=assessment.volume, note=assessment.method)
        if new:
            _exchange(connection, point, meter_id, reading, new)
        else:
            store_reading(connection, point, meter, reading)
