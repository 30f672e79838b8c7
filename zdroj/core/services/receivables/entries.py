"""Adding entries to accounts, and reversing them. Every entry passes through here."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import checked_number
from zdroj.core.domain.common.periods import DAY, checked_day
from zdroj.core.domain.common.text import checked_text
from zdroj.core.domain.receivables.account import Account
from zdroj.core.domain.receivables.cash import MoveKind
from zdroj.core.domain.receivables.entries import Entry, EntryKind, ItemKey, Method
from zdroj.core.domain.receivables.heirs import passed_already
from zdroj.core.domain.receivables.items import Debt
from zdroj.core.services.receivables.accounts import read_latest
from zdroj.core.services.receivables.cash import store_overstated
from zdroj.core.storage.billing import invoices as invoice_store
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.receivables import ledger
from zdroj.core.storage.receivables import transfers as transfer_store
from zdroj.core.storage.register import customers as customer_store
from zdroj.core.storage.reporting import closings as closing_store

_RECEIPTS = {EntryKind.PAYMENT: "KP", EntryKind.REFUND: "KW"}
_AT_THE_DESK = (Method.CASH, Method.CARD)
_INHERITANCE = (EntryKind.PASSED_TO_HEIRS, EntryKind.INHERITED)
_WRITE_OFF = (EntryKind.WRITE_OFF, EntryKind.INTEREST_WAIVER)


def store_entries(connection: Connection, entries: Sequence[Entry]) -> None:
    """Money at the desk gets its receipt's number."""
    first_open = closing_store.first_open_day(connection)
    passings = ledger.passed_to_heirs(connection, list({entry.customer_id for entry in entries}))
    for entry in entries:
        passing = passings.get(entry.customer_id)
        if entry.transfer_id:
            # The bank's date can't be chosen, so a transfer from closed days counts from the next one.
            entry.on = max(entry.on, first_open, passing.on + DAY if passing else date.min)
        if checked_day(entry.on, "on") < first_open:
            closing_store.check_open(connection, entry.on, "on")
        if passing and not entry.reverses_id:
            check_not_passed(connection, entry, passing)
        is_signed = entry.kind is EntryKind.OPENING
        if not checked_number(entry.amount, 2, "amount", signed=is_signed) and not entry.interest:
            raise Refusal("Kwota nie może być zerowa.", "amount")
        entry.note = checked_text(entry.note, "note", 240, required=False)
        if entry.method in _AT_THE_DESK and not entry.number:
            entry.number = ledger.next_number(connection, _RECEIPTS[entry.kind], entry.on.year)
    ledger.add(connection, entries)


def check_not_passed(connection: Connection, entry: Entry, passing: Entry) -> None:
    """Heirs' accounts can't follow a change to what they took over."""
    if entry.on <= passing.on and (entry.change < 0 or entry.kind is EntryKind.INTEREST_WAIVER):
        raise passed_already(customer_store.load(connection, entry.customer_id))


def check_invoice(connection: Connection, customer_id: int, invoice_id: int | None) -> None:
    for heading in invoice_store.headings(connection, [invoice_id] if invoice_id else []):
        if heading.customer_id != customer_id:
            raise Refusal(f"Dokument {heading.number} wystawiono innemu odbiorcy.", "invoice")
        if heading.is_annulled:
            raise Refusal(f"Dokument {heading.number} jest anulowany.", "invoice")


def chosen_items(account: Account, keys: Iterable[ItemKey]) -> list[Debt]:
    found = [account.item(key) for key in dict.fromkeys(keys)]
    if None in found:
        raise Refusal(f"Jednej z zaznaczonych należności nie było na koncie {polish.day(account.day)}.", "on")
    return [debt for debt in found if debt]


def store_reversals(connection: Connection, entries: Sequence[Entry], on: date, reason: str) -> None:
    passings = ledger.passed_to_heirs(connection, list({entry.customer_id for entry in entries}))
    for entry in entries:
        if on < entry.on:
            raise Refusal(f"Storno nie może być wcześniejsze niż zapis z {polish.day(entry.on)}.", "on")
        if passing := passings.get(entry.customer_id):
            check_not_passed(connection, replace(entry, reverses_id=entry.id), passing)
    store_entries(connection, [replace(each, on=on, reverses_id=each.id, note=reason) for each in entries])


def _check_no_plans(connection: Connection, passing: Sequence[Entry]) -> None:
    """An heir's instalments name the inherited items, and would silently lapse with them."""
    for entry in (each for each in passing if each.kind is EntryKind.INHERITED):
        debt = read_latest(connection, entry.customer_id, entry.on).item(entry.key)
        if debt and debt.deferrals:
            name = customer_store.load(connection, entry.customer_id).party.name
            raise Refusal(f"Spadkobierca {name} spłaca ten dług w ratach. Najpierw wycofaj jego harmonogram.")


def take_back_old_invoice(connection: Connection, entry: Entry, reason: str) -> None:
    """From its own day, or it would bear interest so far. What it took of the balance returns there."""
    if corrections := invoice_store.correcting_old(connection, entry.id):
        raise Refusal(
            f"Do faktury {entry.number} wystawiono korektę {corrections[0].number}. Wystaw kolejną."
        )
    key, on = entry.customer_id, max(entry.on, closing_store.first_open_day(connection))
    store_reversals(connection, [entry], on, reason)
    if entry.amount and ledger.first_balances(connection, key).get(key, entry.id) < entry.id:
        store_entries(
            connection, [Entry(EntryKind.OPENING, on, entry.amount, key, note=f"z faktury {entry.number}")]
        )


def reverse(db: Database, entry_id: int, on: date, reason: str, *, handed: MoveKind | None = None) -> None:
    """From that day the account is as if the entry had never been.

    A transfer goes back to wait, whole. A write-off goes with that of its interest, and a debt that passed
    comes back from all its heirs. For a slip whose cash was `handed` to the till or the bank,
    that is taken back too.
    """
    reason = checked_text(reason, "note", 240)
    with db.write() as connection:
        entry, *reversals = ledger.with_reversal(connection, entry_id)
        if reversals or entry.reverses_id:
            raise Refusal("Ten zapis jest stornem albo został już wystornowany.")
        if entry.kind is EntryKind.INSTALMENT:
            raise Refusal(f"Jednej raty się nie stornuje. Wycofaj całe pismo {entry.number}.")
        entries = [entry]
        if entry.transfer_id:
            # On its own day: it will be booked again on that day, and must never count twice.
            entries, on = ledger.unreversed_of_transfer(connection, entry.transfer_id), entry.on
            transfer_store.close(connection, entry.transfer_id, None)
        elif entry.kind in _INHERITANCE:
            # As early as can be, or a change dated in between would count on both sides.
            entries = ledger.unreversed_numbered(connection, entry.number, *_INHERITANCE)
            _check_no_plans(connection, entries)
            on = max(entry.on, closing_store.first_open_day(connection))
        elif entry.is_old_invoice:
            take_back_old_invoice(connection, entry, reason)
            return
        elif entry.kind in _WRITE_OFF and entry.number:
            entries = ledger.unreversed_numbered(connection, entry.number, *_WRITE_OFF)
        store_reversals(connection, entries, on, reason)
        if handed and entry.collector:
            store_overstated(connection, entry, handed, on)
