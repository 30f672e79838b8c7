"""Who holds a point: sales, the ends and starts of contracts, and putting any of them right.

With a `Request`, a change may be dated in billed days, and returns the documents that it issued.
"""

from dataclasses import replace
from datetime import date

from zdroj.core.domain.billing.usage import has_unbilled
from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal, blaming
from zdroj.core.domain.common.periods import DAY, Span, checked_day
from zdroj.core.domain.office.parties import Customer
from zdroj.core.domain.receivables.entries import Entry, EntryKind
from zdroj.core.domain.register.meters import Reading
from zdroj.core.domain.register.points import FOREVER, Contract, Point
from zdroj.core.services.billing.issuing import Issued, last_invoice
from zdroj.core.services.billing.repairing import Repairer, Request, changing_point, repairing
from zdroj.core.services.billing.runs import settle_alone
from zdroj.core.services.receivables.entries import store_entries, store_reversals
from zdroj.core.services.register.handovers import Handover, forget_handover, move_handover, read_meters
from zdroj.core.services.register.readings import store_reading
from zdroj.core.services.register.register import store_customer
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.receivables import ledger
from zdroj.core.storage.register import meters as meter_store
from zdroj.core.storage.register import points as point_store
from zdroj.core.storage.reporting import closings as closing_store

ENDED, SOLD = "Zakończenie umowy", "Zmiana właściciela"


def _check_last_day(contract: Contract, last_day: date) -> None:
    if checked_day(last_day, "on") < contract.first_day:
        raise Refusal(f"Ta umowa zaczyna się dopiero {polish.day(contract.first_day)}.", "on")


def _first_run_after(repairer: Repairer, point: Point, old: Contract, last_day: date) -> date | None:
    """Where a run has billed past the handover, the new owner starts with the next run."""
    billed = repairer.snapshot.billed[point.id]
    ends = [each.scope.period.last for each in billed if each.by_run and each.scope.contract_id == old.id]
    return max((day for day in ends if day > last_day), default=None)


def _hand_over(repairer: Repairer, point_id: int, handover: Handover, owner: Customer | None) -> int | None:
    connection, point = repairer.connection, repairer.watch(point_id)
    contract = point.running_contract()
    if owner and owner.id == contract.customer_id:
        raise Refusal("Ten odbiorca już ma umowę na ten punkt.", "owner")
    _check_last_day(contract, handover.on)
    read_meters(connection, point, handover)
    point_store.end_contract(connection, contract.id, handover.on)
    point_store.end_suspension(connection, point.id, handover.on)
    point_store.set_hold(connection, point.id, "")  # it was about the old owner's invoice
    owner_id = (owner.id or store_customer(connection, owner)) if owner else None
    if owner_id:
        first_day = handover.on + DAY
        new = Contract(
            point_store.add_contract(connection, point.id, owner_id, first_day), owner_id, first_day
        )
        waits_until = _first_run_after(repairer, point, contract, handover.on)
        point_store.save_contract(connection, replace(new, first_run_after=waits_until))
    repairer.repair()
    return owner_id


def hand_over(
    db: Database, point_id: int, handover: Handover, owner: Customer | None, request: Request
) -> list[Issued]:
    """Ends the contract, and starts the new owner's if there is one. Invoices and debts stay with the old."""
    with repairing(db, request, if_needed=True) as repairer:
        _hand_over(repairer, point_id, handover, owner)
        return repairer.issued


def end_contract(
    db: Database, point_id: int, handover: Handover, issue_date: date, *, dry_run: bool = False
) -> Issued | None:
    """`hand_over` to nobody. Returns the final invoice, if anything is owed."""
    return last_invoice(hand_over(db, point_id, handover, None, Request(ENDED, issue_date, dry_run)))


def change_owner(
    db: Database,
    point_id: int,
    handover: Handover,
    owner: Customer,
    issue_date: date,
    *,
    dry_run: bool = False,
) -> tuple[int, Issued | None]:
    """`hand_over`, returning the new owner's id and the old one's final invoice."""
    with repairing(db, Request(SOLD, issue_date, dry_run), if_needed=True) as repairer:
        owner_id = _hand_over(repairer, point_id, handover, owner)
        return owner_id or 0, last_invoice(repairer.issued)


def _ended(point: Point, contract_id: int) -> tuple[Contract, date]:
    contract = point.contract(contract_id)
    if contract.last_day is None:
        raise Refusal("Ta umowa nie została zakończona.")
    return contract, contract.last_day


def _move_suspension_end(connection: Connection, point: Point, was: date, last_day: date) -> None:
    """A suspension that ended with the contract goes on ending with it."""
    for old in point.suspensions:
        if old.last == was and not any(was < other.first <= last_day for other in point.suspensions):
            new = Span(old.first, last_day)
            point_store.replace_suspension(connection, point.id, old, new if new.days > 0 else None)


def change_handover(
    db: Database,
    point_id: int,
    contract_id: int,
    handover: Handover,
    owner: Customer | None,
    request: Request,
) -> list[Issued]:
    """Mends the day and the values at which that contract ended, and with `owner`, who took over."""
    with repairing(db, request, if_needed=True) as repairer:
        connection, point = repairer.connection, repairer.watch(point_id)
        contract, was = _ended(point, contract_id)
        following, successor = point.contract_after(contract), point.successor(contract)
        _check_last_day(contract, handover.on)
        if following and handover.on >= (limit := following.span.last if successor else following.first_day):
            raise Refusal(
                f"Ten dzień musi być wcześniejszy niż {polish.day(limit)}: punkt ma późniejszą umowę.", "on"
            )
        forget_handover(connection, point, was)
        read_meters(connection, point_store.load(connection, point_id), handover)
        point_store.end_contract(connection, contract.id, handover.on)
        _move_suspension_end(connection, point, was, handover.on)
        if successor:
            owner_id = (owner.id or store_customer(connection, owner)) if owner else successor.customer_id
            if owner_id == contract.customer_id:
                raise Refusal(
                    "To dotychczasowy właściciel. Jeśli nic się nie zmieniło, cofnij zmianę.", "owner"
                )
            waits_until = None if successor.past else _first_run_after(repairer, point, contract, handover.on)
            point_store.save_contract(
                connection,
                replace(
                    successor, customer_id=owner_id, first_day=handover.on + DAY, first_run_after=waits_until
                ),
            )
        return repairer.repair()


def _remove_contract(repairer: Repairer, contract: Contract) -> None:
    for settled in list(repairer.snapshot.settled.values()):
        if settled.scope.contract_id == contract.id:
            repairer.release(settled)
    point_store.remove_contract(repairer.connection, contract.id)


def take_back_handover(db: Database, point_id: int, contract_id: int, request: Request) -> list[Issued]:
    """That contract goes on as if it had not been ended, in place of any that took over from it."""
    with repairing(db, request, if_needed=True) as repairer:
        connection, point = repairer.connection, repairer.watch(point_id)
        contract, was = _ended(point, contract_id)
        if successor := point.successor(contract):
            _remove_contract(repairer, successor)
        elif point.contract_after(contract):
            raise Refusal("Ten punkt ma już następną umowę. Najpierw cofnij tamtą.")
        last_day = successor.last_day if successor else None
        point_store.save_contract(connection, replace(contract, last_day=last_day))
        forget_handover(connection, point, was)
        _move_suspension_end(connection, point, was, last_day or FOREVER)
        return repairer.repair()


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
        read_meters(connection, point, handover)
        point_store.add_contract(connection, point_id, owner_id, handover.on + DAY)
        return owner_id


def take_back_contract(db: Database, point_id: int, request: Request) -> list[Issued]:
    """The point's newest contract, entered by mistake: the point stands empty again."""
    with repairing(db, request, if_needed=True) as repairer:
        point = repairer.watch(point_id)
        *earlier, contract = point.contracts
        if not earlier:
            raise Refusal("To jedyna umowa tego punktu. Jeśli wpisano go omyłkowo, usuń punkt.")
        _remove_contract(repairer, contract)
        for day in {contract.first_day - DAY, contract.last_day} - {earlier[-1].last_day}:
            if day:
                forget_handover(repairer.connection, point, day)
        return repairer.repair()


def change_first_day(
    db: Database, point_id: int, contract_id: int, first_day: date, request: Request
) -> list[Issued]:
    """The values that the contract started from move with it."""
    with changing_point(db, point_id, request) as change, blaming("first_day"):
        connection, point = change.connection, change.point
        contract = point.contract(contract_id)
        if checked_day(first_day) > contract.span.last:
            raise Refusal(f"Ta umowa skończyła się {polish.day(contract.span.last)}.")
        ends = [each.span.last for each in point.contracts if each.first_day < contract.first_day]
        if not ends:
            _move_beginning(connection, point, first_day)
        elif first_day <= ends[-1]:
            raise Refusal(f"Poprzednia umowa trwała do {polish.day(ends[-1])}.")
        else:
            is_shared = contract.first_day - DAY == ends[-1]
            move_handover(connection, point, contract.first_day - DAY, first_day - DAY, keep_old=is_shared)
        waits_until = None if contract.taken_over else contract.first_run_after
        point_store.save_contract(
            connection, replace(contract, first_day=first_day, first_run_after=waits_until)
        )
    return change.issued


def _move_beginning(connection: Connection, point: Point, first_day: date) -> None:
    contract = point.contracts[0]
    was, eve = contract.first_day - DAY, first_day - DAY
    for meter in point.meters:
        first, *later = meter.readings
        in_the_way = [each for each in later if each.on <= eve] if first.on == was else [first]
        if in_the_way and in_the_way[0].on <= eve and (first.on == was or first.on < eve):
            raise Refusal(
                f"Wodomierz {meter.number} ma stan z {polish.day(in_the_way[0].on)}, sprzed tego dnia. "
                "Podaj wcześniejszy dzień albo najpierw usuń tamten odczyt."
            )
        if first.on == was:
            for each in (first, *(old for old in meter.earlier if old.on >= eve)):
                meter_store.void_reading(connection, meter.id, each.on)
            meter_store.add_readings(connection, [(meter.id, replace(first, on=eve))])
    point_store.move_first_terms(connection, point.id, contract.first_day, first_day)
    for dwelling in point.dwellings:
        if dwelling.since == contract.first_day:
            point_store.set_building(connection, dwelling.point.id, point.id, first_day)
    _move_opening_balance(connection, contract.customer_id, was, eve)


def _move_opening_balance(connection: Connection, customer_id: int, was: date, on: date) -> None:
    """An imported balance bears the date of its row. In a closed quarter it stays where it is."""
    old = ledger.opening_balance(connection, customer_id)
    if old and old.on == was != on and min(was, on) >= closing_store.first_open_day(connection):
        store_reversals(connection, [old], was, "Błędna data")
        store_entries(connection, [Entry(EntryKind.OPENING, on, old.amount, customer_id, due_on=old.due_on)])


def bill_on_the_spot(
    db: Database, point_id: int, contract_id: int, until: Handover, issue_date: date, *, dry_run: bool = False
) -> list[Issued]:
    """All that is unbilled up to a day, after any corrections that it calls for. A value may be left out."""
    with db.write(dry_run=dry_run) as connection:
        point = point_store.load(connection, point_id)
        if not has_unbilled(point, point.contract(contract_id), checked_day(until.on, "on")):
            raise Refusal(f"Do {polish.day(until.on)} nie ma w tym punkcie nic do rozliczenia.", "on")
        for meter_id, value in until.values.items():
            with blaming(f"meter{meter_id}"):
                reading = Reading(until.on, value)
                store_reading(
                    connection, point, point.meter(meter_id), reading, rolled_over=until.rolled_over
                )
        point = point_store.load(connection, point_id)
        contract = point.contract(contract_id)
        return settle_alone(connection, point, contract, min(until.on, contract.span.last), issue_date)


def invoice_now(
    db: Database, point_id: int, contract_id: int, until: Handover, issue_date: date, *, dry_run: bool = False
) -> Issued | None:
    """`bill_on_the_spot`, returning just the invoice."""
    return last_invoice(bill_on_the_spot(db, point_id, contract_id, until, issue_date, dry_run=dry_run))
