"""Fitting and exchanging meters, and billing a faulty one by averages."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from zdroj.core.domain.billing.usage import flat_uses
from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import checked_number
from zdroj.core.domain.common.periods import DAY, Span, checked_day
from zdroj.core.domain.common.text import checked_text
from zdroj.core.domain.office.parties import NUMBER_LIMIT
from zdroj.core.domain.register.averages import Assessment, assess_fault
from zdroj.core.domain.register.meters import Meter, MeterKind, Reading, ReadingKind
from zdroj.core.domain.register.points import Point
from zdroj.core.services.register.readings import store_reading
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.register import meters as meter_store
from zdroj.core.storage.register import points as point_store


@dataclass(frozen=True, slots=True)
class NewMeter:
    number: str
    value: Decimal
    kind: MeterKind = MeterKind.MAIN
    legalised_until: date | None = None
    group: str = ""
    seal: str = ""
    diameter: str = ""
    radio: str = ""


def checked_meter_number(connection: Connection, number: str, since: date, meter_id: int = 0) -> str:
    number = checked_text(number, "meter", NUMBER_LIMIT)
    if point := meter_store.where_fitted(connection, number, since, meter_id):
        raise Refusal(f"Wodomierz {number} jest już zamontowany w punkcie {point}.", "meter")
    return number


def checked_mark(text: str, field: str) -> str:
    """A seal's number or a diameter."""
    return checked_text(text, field, NUMBER_LIMIT, required=False)


def store_meter(
    connection: Connection,
    point_id: int,
    new: NewMeter,
    on: date,
    kind: ReadingKind,
    replaces_id: int | None = None,
) -> int:
    number = checked_meter_number(connection, new.number, checked_day(on, "on"))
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
        seal=checked_mark(new.seal, "seal"),
        diameter=checked_mark(new.diameter, "diameter"),
        radio=checked_mark(new.radio, "radio"),
    )
    return meter_store.add(connection, point_id, meter)


def check_not_before_contract(point: Point, on: date) -> None:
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
        check_not_before_contract(point, on)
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


def take_out(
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


def exchange_meter(
    db: Database, meter_id: int, on: date, value: Decimal, new: NewMeter, *, rolled_over: bool = False
) -> int:
    """The old meter counts up to its removal, and the new one, of the same kind, from its fitting."""
    with db.write() as connection:
        point = point_store.load_with_meter(connection, meter_id)
        return store_exchange(
            connection, point, meter_id, Reading(on, value, ReadingKind.REMOVAL), new, rolled_over
        )


def store_exchange(
    connection: Connection,
    point: Point,
    meter_id: int,
    last: Reading,
    new: NewMeter,
    rolled_over: bool = False,
) -> int:
    old = point.meter(meter_id)
    take_out(connection, point, old, last, rolled_over)
    return store_meter(
        connection,
        point.id,
        replace(new, kind=old.kind, group=old.group, diameter=new.diameter or old.diameter),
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
            store_exchange(connection, point, meter_id, reading, new)
        else:
            store_reading(connection, point, meter, reading)
