"""Taking a point or a balance over again, from a later export, while nothing has been billed here."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from zdroj.core.domain.common.periods import DAY
from zdroj.core.domain.receivables.entries import Entry, EntryKind
from zdroj.core.domain.register.meters import Meter, Reading, ReadingKind
from zdroj.core.domain.register.points import Point
from zdroj.core.services.receivables.entries import store_entries, store_reversals, take_back_old_invoice
from zdroj.core.services.register.meters import checked_meter_number
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.receivables import ledger
from zdroj.core.storage.register import meters as meter_store
from zdroj.core.storage.register import points as point_store
from zdroj.core.storage.reporting import closings as closing_store


def is_as_taken_over(point: Point) -> bool:
    """Never billed, and with nothing that a new first day could pass over."""
    contract = point.contracts[0]
    is_eventful = point.settled_until or contract.last_day or point.suspensions or point.declared
    return not is_eventful and all(
        m.readings[0].kind is ReadingKind.OPENING and not m.removed_on for m in point.meters
    )


def retake_meter(
    connection: Connection, point: Point, meter: Meter, number: str, on: date, value: Decimal
) -> None:
    """Its readings up to that day become history. Under another number it is another meter, with none."""
    is_same = number == meter.number
    opening, later = Reading(on, value, ReadingKind.OPENING), [e for e in meter.readings[1:] if e.on > on]
    replace(meter, readings=(opening, *later)).checked(opening)
    for each in (*meter.earlier, *(each for each in meter.readings if each not in later)):
        meter_store.void_reading(connection, meter.id, each.on)
        if is_same and each.on < on and each.value <= value and not each.is_estimate:
            meter_store.add_readings(
                connection, [(meter.id, Reading(each.on, each.value, ReadingKind.EARLIER))]
            )
    meter_store.add_readings(connection, [(meter.id, opening)])
    if not is_same:
        meter_store.save(
            connection, replace(meter, number=checked_meter_number(connection, number, on, meter.id))
        )
    if not point.flat_rates:
        others = (each.fitted_on for each in point.meters if each.id != meter.id)
        retake_days(connection, point, min([on, *others]))


def retake_days(connection: Connection, point: Point, last_billed: date) -> None:
    contract = point.contracts[0]
    point_store.move_first_terms(connection, point.id, contract.first_day, last_billed + DAY)
    point_store.save_contract(
        connection, replace(contract, first_day=last_billed + DAY, first_run_after=None)
    )


def has_only_opening(connection: Connection, customer_id: int) -> bool:
    """Once there are invoices or payments, a later export's balance is no opening one."""
    entries, first_open = (
        ledger.of_customers(connection, [customer_id])[customer_id],
        closing_store.first_open_day(connection),
    )
    return all(each.kind is EntryKind.OPENING and each.on >= first_open for each in entries)


def retake_balance(connection: Connection, customer_id: int, amount: Decimal, on: date) -> None:
    """Invoices taken over go with the old balance: the later export has its own."""
    for each in ledger.brought_in(connection, customer_id):
        store_reversals(connection, [each], each.on, "Nowszy stan ze starego programu")
    if amount:
        store_entries(connection, [Entry(EntryKind.OPENING, on, amount, customer_id)])


def take_back_old_invoices(db: Database) -> None:
    """All of them, so that a mended or later file can be imported. Itemised balances stay as they were."""
    with db.write() as connection:
        for entry in ledger.old_invoices(connection):
            take_back_old_invoice(connection, entry, "Cofnięte wczytanie")
