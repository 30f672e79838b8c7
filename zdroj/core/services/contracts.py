"""Who holds a point and on what terms: owners, suspensions, groups and flat rates."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from zdroj.core.domain import polish
from zdroj.core.domain.errors import Refusal, blaming
from zdroj.core.domain.meters import MeterKind, Reading, ReadingKind
from zdroj.core.domain.money import checked_number
from zdroj.core.domain.parties import Customer
from zdroj.core.domain.periods import DAY, checked_day
from zdroj.core.domain.points import FOREVER, Contract, FlatRate, Membership, Point, check_unsettled
from zdroj.core.domain.tariff import GROUPED, Service, checked_groups
from zdroj.core.domain.usage import is_due
from zdroj.core.services.billing import Issued, settle_now
from zdroj.core.services.readings import store_reading
from zdroj.core.services.register import store_customer
from zdroj.core.services.tariffs import read_tariffs
from zdroj.core.storage import points as point_store
from zdroj.core.storage.database import Connection, Database


@dataclass(frozen=True, slots=True)
class Handover:
    """A day, and the value of each of the point's meters at its end, by meter id."""

    on: date
    values: Mapping[int, Decimal] = field(default_factory=dict)
    rolled_over: bool = False


def _read_meters(connection: Connection, point: Point, handover: Handover) -> None:
    for meter in point.meters:
        if meter.stands_on(handover.on):
            with blaming(f"meter{meter.id}"):
                if meter.id not in handover.values:
                    raise Refusal(f"Podaj stan wodomierza {meter.number}.")
                reading = Reading(handover.on, handover.values[meter.id], ReadingKind.HANDOVER)
                store_reading(connection, point, meter, reading, rolled_over=handover.rolled_over)


def _running(point: Point) -> Contract:
    contract = point.contracts[-1]
    if contract.last_day:
        raise Refusal(
            f"Umowa dla punktu {point.place.number} zakończyła się {polish.day(contract.last_day)}."
        )
    return contract


def _end(connection: Connection, point: Point, handover: Handover, issue_date: date) -> Issued | None:
    contract, last_day = _running(point), handover.on
    check_unsettled(point, last_day + DAY, "on")
    if last_day < contract.first_day:
        raise Refusal(f"Ta umowa zaczyna się dopiero {polish.day(contract.first_day)}.", "on")
    if (billed := max(contract.billed_to.values(), default=date.min)) > last_day:
        raise Refusal(
            f"Na fakturze jest już odczyt z {polish.day(billed)}. Podaj ten dzień lub późniejszy.", "on"
        )
    _read_meters(connection, point, handover)
    point_store.end_contract(connection, contract.id, last_day)
    point_store.end_suspension(connection, point.id, last_day)
    point = point_store.load(connection, point.id)
    contract = point.contract(contract.id)
    if is_due(contract, last_day):
        return settle_now(connection, point, contract, last_day, issue_date)
    if any(each.volume for m in point.meters for each in m.stretches(contract.unbilled_from(m), last_day)):
        raise Refusal(
            f"Dni do {polish.day(last_day)} są już rozliczone, a od ostatniego odczytu przybyło wody. "
            "Podaj następny dzień, a trafi ona na fakturę końcową.",
            "on",
        )
    return None


def end_contract(
    db: Database, point_id: int, handover: Handover, issue_date: date, *, dry_run: bool = False
) -> Issued | None:
    """Returns the final invoice, if anything is owed."""
    with db.write(dry_run=dry_run) as connection:
        return _end(connection, point_store.load(connection, point_id), handover, issue_date)


def change_owner(
    db: Database,
    point_id: int,
    handover: Handover,
    owner: Customer,
    issue_date: date,
    *,
    dry_run: bool = False,
) -> tuple[int, Issued | None]:
    """Returns the new owner's id and the old one's final invoice. Invoices and debts stay with the old."""
    with db.write(dry_run=dry_run) as connection:
        point = point_store.load(connection, point_id)
        if owner.id == _running(point).customer_id:
            raise Refusal("Ten odbiorca już ma umowę na ten punkt.", "owner")
        owner_id = owner.id or store_customer(connection, owner)
        final = _end(connection, point, handover, issue_date)
        point_store.add_contract(connection, point_id, owner_id, handover.on + DAY)
        return owner_id, final


def start_contract(db: Database, point_id: int, owner: Customer, handover: Handover) -> int:
    """At a point that stands empty, from the day after the handover. Returns the owner's id."""
    with db.write() as connection:
        point = point_store.load(connection, point_id)
        ended = point.contracts[-1].last_day
        if ended is None:
            raise Refusal("Ten punkt ma już umowę. Użyj zmiany właściciela.")
        if checked_day(handover.on, "on") < ended:
            raise Refusal(f"Poprzednia umowa trwała do {polish.day(ended)}.", "on")
        owner_id = owner.id or store_customer(connection, owner)
        _read_meters(connection, point, handover)
        point_store.add_contract(connection, point_id, owner_id, handover.on + DAY)
        return owner_id


def invoice_now(
    db: Database, point_id: int, contract_id: int, until: Handover, issue_date: date, *, dry_run: bool = False
) -> Issued | None:
    """An invoice on the spot, for all that is unbilled up to a day. A meter's value may be left out."""
    with db.write(dry_run=dry_run) as connection:
        point = point_store.load(connection, point_id)
        if not is_due(point.contract(contract_id), checked_day(until.on, "on")):
            raise Refusal(f"Do {polish.day(until.on)} nie ma w tym punkcie nic do rozliczenia.", "on")
        for meter_id, value in until.values.items():
            with blaming(f"meter{meter_id}"):
                reading = Reading(until.on, value)
                store_reading(
                    connection, point, point.meter(meter_id), reading, rolled_over=until.rolled_over
                )
        point = point_store.load(connection, point_id)
        contract = point.contract(contract_id)
        return settle_now(connection, point, contract, min(until.on, contract.span.last), issue_date)


def suspend(db: Database, point_id: int, handover: Handover) -> None:
    """From the next day: no flat rate, standing fee or need of readings. Metered use is still billed."""
    with db.write() as connection:
        point = point_store.load(connection, point_id)
        _running(point)
        check_unsettled(point, handover.on + DAY, "on")
        if any(suspension.last > handover.on for suspension in point.suspensions):
            raise Refusal("W tym czasie umowa jest już zawieszona.", "on")
        _read_meters(connection, point, handover)
        point_store.add_suspension(connection, point_id, handover.on + DAY)


def resume(db: Database, point_id: int, first_day: date) -> None:
    with db.write() as connection:
        point = point_store.load(connection, point_id)
        if not point.suspension_on(FOREVER):
            raise Refusal("Ta umowa nie jest zawieszona.")
        check_unsettled(point, first_day, "first_day")
        point_store.end_suspension(connection, point_id, first_day - DAY)


def change_groups(db: Database, point_id: int, starts_on: date, groups: Mapping[Service, str]) -> None:
    """A service left out stops on that day."""
    with db.write() as connection:
        point = point_store.load(connection, point_id)
        tariffs = read_tariffs(connection)
        groups = checked_groups(tariffs, groups)
        check_unsettled(point, starts_on, "starts_on")
        for service in GROUPED:
            if (code := groups.get(service, "")) != point.group_on(service, starts_on, tariffs):
                point_store.put_membership(connection, point_id, Membership(service, starts_on, code))


def set_flat_rate(db: Database, point_id: int, rate: FlatRate) -> None:
    checked_number(rate.monthly, 3, "monthly")
    with db.write() as connection:
        point = point_store.load(connection, point_id)
        check_unsettled(point, rate.starts_on, "starts_on")
        if rate.monthly and any(m.kind is MeterKind.MAIN and not m.removed_on for m in point.meters):
            raise Refusal("Punkt z wodomierzem głównym nie może mieć ryczałtu. Najpierw zdemontuj wodomierz.")
        point_store.put_flat_rate(connection, point_id, rate)
