"""Entering, changing and estimating readings."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from zdroj.core.domain import averages, polish
from zdroj.core.domain.errors import Refusal
from zdroj.core.domain.meters import Meter, MeterKind, Reading, ReadingKind, use_between
from zdroj.core.domain.money import checked_number, rounded, total
from zdroj.core.domain.periods import DAY, Span
from zdroj.core.domain.points import Contract, Place, Point
from zdroj.core.domain.progress import Progress, silent
from zdroj.core.domain.run import cycle_of
from zdroj.core.domain.tariff import Tariffs
from zdroj.core.domain.usage import GRACE, needs_reading
from zdroj.core.services.tariffs import read_tariffs
from zdroj.core.storage import customers as customer_store
from zdroj.core.storage import meters as meter_store
from zdroj.core.storage import points as point_store
from zdroj.core.storage.database import Connection, Database


@dataclass(frozen=True, slots=True)
class RoundRow:
    """One meter on the reader's round for a period."""

    point_id: int
    place: Place
    customer_id: int
    customer_name: str
    meter_id: int
    meter_number: str
    kind: MeterKind
    previous: Reading
    current: Reading | None
    use: Decimal | None
    usual: Decimal | None
    billed: bool
    warning: str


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
    existing = meter.reading_on(reading.on)
    if existing and not existing.is_estimate:
        raise Refusal(
            f"Wodomierz {meter.number} ma już z {polish.day(reading.on)} inny odczyt: "
            f"{polish.number(existing.value)}.",
            "value",
        )
    if any(later.on > reading.on and later.assessed is not None for later in meter.readings):
        raise Refusal(
            f"Wodomierz {meter.number} był w tym dniu niesprawny i jest rozliczany ze średniej.", "on"
        )
    return meter.checked(reading, rolled_over=rolled_over)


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
        _void(connection, point_store.load_with_meter(connection, meter_id), meter_id, on)


def estimated_use(point: Point, meter: Meter, on: date) -> Decimal | None:
    """In whole m³, so that nobody takes it for a reading."""
    last = meter.readings[-1]
    usual = averages.usual_use(point.history(meter), Span(last.on + DAY, on)) if on > last.on else None
    return None if usual is None else rounded(usual, 0)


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


def meters_on_round(
    point: Point, period: Span, tariffs: Tariffs
) -> Iterator[tuple[Contract, Meter, Reading, Reading | None]]:
    """Each meter that the period's run reads, with its previous reading and its new one, if any."""
    contract = point.contract_on(period.last)
    if contract is None or cycle_of(point, period.last, tariffs) not in (period.months, None):
        return
    read_by = min(period.last + GRACE, contract.span.last)
    for meter in point.meters:
        if meter.fitted_on > read_by or meter.in_service.last <= period.last:
            continue
        start, latest = contract.unbilled_from(meter), meter.latest(read_by)
        if contract.settled_until and contract.settled_until >= period.last:
            # Billed already: show the readings that were.
            end = meter.latest(min(start, read_by))
            previous = meter.latest(
                max(min(period.first - DAY + GRACE, end.on - DAY), contract.first_day - DAY)
            )
            if end.on > max(previous.on, period.first - DAY):
                yield contract, meter, previous, end
        elif latest.on > start and (
            latest.kind is not ReadingKind.INTERIM or latest.on > period.last - GRACE
        ):
            yield contract, meter, meter.latest(latest.on - DAY), latest
        elif latest.on > start or needs_reading(point, meter, start, period.last):
            yield contract, meter, latest, None


def _rows(point: Point, period: Span, tariffs: Tariffs, names: dict[int, str]) -> Iterator[RoundRow]:
    for contract, meter, previous, current in meters_on_round(point, period, tariffs):
        span = Span(previous.on + DAY, current.on if current else max(period.last, previous.on + DAY))
        usual = averages.usual_use(point.history(meter), span)
        use, warning = None, ""
        if current:
            use = total(stretch.volume for stretch in meter.stretches(previous.on, current.on))
            if found := averages.oddity(use_between(previous, current), usual, span.days):
                warning = averages.describe(found, use, usual)
        billed = current is not None and current.on <= point.billed_to(meter)
        yield RoundRow(
            point.id,
            point.place,
            contract.customer_id,
            names[contract.customer_id],
            meter.id,
            meter.number,
            meter.kind,
            previous,
            current,
            use,
            usual,
            billed,
            warning,
        )


def reading_round(db: Database, period: Span, progress: Progress = silent) -> list[RoundRow]:
    """In route order."""
    with db.read() as connection:
        tariffs = read_tariffs(connection)
        names = {key: customer.party.name for key, customer in customer_store.load_all(connection).items()}
        return [
            row
            for point in point_store.each(connection, progress)
            for row in _rows(point, period, tariffs, names)
        ]


def type_reading(
    db: Database,
    row: RoundRow,
    period: Span,
    value: Decimal,
    on: date,
    today: date,
    *,
    rolled_over: bool = False,
) -> RoundRow:
    """A value typed on the round. Over a real reading it mends that one, keeping its day."""
    if row.current and (row.billed or not row.current.is_estimate):
        change_value(db, row.meter_id, row.current.on, value, rolled_over=rolled_over)
    else:
        _check_on_round(period, on, today)
        estimated_on = row.current.on if row.current else None
        enter_reading(db, row.meter_id, Reading(on, value), rolled_over=rolled_over, instead_of=estimated_on)
    return _refreshed(db, row, period)


def _refreshed(db: Database, row: RoundRow, period: Span) -> RoundRow:
    with db.read() as connection:
        point = point_store.load(connection, row.point_id)
        customers = customer_store.load_some(
            connection, [contract.customer_id for contract in point.contracts]
        )
        names = {key: customer.party.name for key, customer in customers.items()}
        rows = _rows(point, period, read_tariffs(connection), names)
        return next((new for new in rows if new.meter_id == row.meter_id), row)


def _check_on_round(period: Span, on: date, today: date) -> None:
    """A date that the period's run would pass over is a slip."""
    if on > today:
        raise Refusal("Data odczytu nie może być z przyszłości.", "on")
    if not period.first <= on <= period.last + GRACE:
        window = polish.days(Span(period.first, period.last + GRACE))
        raise Refusal(f"Do okresu {polish.period(period)} należą odczyty z dni {window}.", "on")
