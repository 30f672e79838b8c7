"""Adding entries to accounts: payments, refunds, write-offs, opening balances and reversals."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import checked_number, total
from zdroj.core.domain.common.periods import Span, checked_day
from zdroj.core.domain.common.text import checked_text
from zdroj.core.domain.office.parties import Customer
from zdroj.core.domain.receivables.account import Allocation
from zdroj.core.domain.receivables.entries import Entry, EntryKind, Method, Share
from zdroj.core.services.office.office import Office, read_office
from zdroj.core.services.receivables.accounts import read_account
from zdroj.core.storage.billing import invoices as invoice_store
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.receivables import ledger
from zdroj.core.storage.receivables import transfers as transfer_store
from zdroj.core.storage.register import customers as customer_store
from zdroj.core.storage.reporting import closings as closing_store

_RECEIPTS = {EntryKind.PAYMENT: "KP", EntryKind.REFUND: "KW"}
_AT_THE_DESK = (Method.CASH, Method.CARD)


@dataclass(frozen=True, slots=True)
class Receipt:
    office: Office
    customer: Customer
    entry: Entry
    went_to: list[Allocation]
    balance: Decimal
    """At the end of its day."""
    interest: Decimal


def store_entries(connection: Connection, entries: Sequence[Entry]) -> None:
    """Every entry passes through here. Money at the desk gets its receipt's number."""
    first_open = closing_store.first_open_day(connection)
    for entry in entries:
        if entry.transfer_id:
            # The bank's date can't be chosen, so a transfer from a closed quarter counts from the next day.
            entry.on = max(entry.on, first_open)
        if checked_day(entry.on, "on") < first_open:
            closing_store.check_open(connection, entry.on, "on")
        is_signed = entry.kind is EntryKind.OPENING
        if not checked_number(entry.amount, 2, "amount", signed=is_signed):
            raise Refusal("Kwota nie może być zerowa.", "amount")
        entry.note = checked_text(entry.note, "note", 240, required=False)
        if entry.method in _AT_THE_DESK and not entry.number:
            entry.number = ledger.next_number(connection, _RECEIPTS[entry.kind], entry.on.year)
    ledger.add(connection, entries)


def check_invoice(connection: Connection, customer_id: int, invoice_id: int | None) -> None:
    for heading in invoice_store.headings(connection, [invoice_id] if invoice_id else []):
        if heading.customer_id != customer_id:
            raise Refusal(f"Dokument {heading.number} wystawiono innemu odbiorcy.", "invoice")
        if heading.is_annulled:
            raise Refusal(f"Dokument {heading.number} jest anulowany.", "invoice")


def _receipt(connection: Connection, entry: Entry) -> Receipt:
    account = read_account(connection, entry.customer_id, entry.on)
    customer, went_to = (
        customer_store.load(connection, entry.customer_id),
        account.allocations.get(entry.id, []),
    )
    return Receipt(read_office(connection), customer, entry, went_to, account.balance, account.interest)


def get_receipt(db: Database, entry: Entry) -> Receipt:
    with db.read() as connection:
        return _receipt(connection, entry)


def pay(
    db: Database,
    customer_id: int,
    amount: Decimal,
    on: date,
    method: Method = Method.CASH,
    invoice_id: int | None = None,
    note: str = "",
) -> Receipt:
    entry = Entry(EntryKind.PAYMENT, on, amount, customer_id, invoice_id=invoice_id, method=method, note=note)
    with db.write() as connection:
        check_invoice(connection, customer_id, invoice_id)
        store_entries(connection, [entry])
        return _receipt(connection, entry)


def pay_slips(
    db: Database, slips: Sequence[Share], on: date, collector: str = "", control_sum: Decimal | None = None
) -> None:
    """A collector's payments: all of them or none. `control_sum` is the total in the receipt book."""
    if not slips:
        raise Refusal("Na liście nie ma jeszcze żadnej wpłaty.")
    entered = total(slip.amount for slip in slips)
    if control_sum is not None and control_sum != entered:
        raise Refusal(
            f"Wpłaty dają {polish.money(entered)}, a w kwitariuszu jest {polish.money(control_sum)}."
        )
    with db.write() as connection:
        store_entries(connection, [slip.payment(on, Method.COLLECTOR, collector) for slip in slips])


def refund(
    db: Database, customer_id: int, amount: Decimal, on: date, method: Method, note: str = ""
) -> Receipt:
    entry = Entry(EntryKind.REFUND, on, amount, customer_id, method=method, note=note)
    with db.write() as connection:
        # A later invoice may have used the overpayment up since that day.
        last = max([on, *(each.on for each in ledger.of_customers(connection, [customer_id])[customer_id])])
        overpaid = min(read_account(connection, customer_id, day).overpayment for day in (on, last))
        if amount > overpaid:
            raise Refusal(f"Nadpłata do zwrotu wynosi {polish.money(overpaid)}.", "amount")
        store_entries(connection, [entry])
        return _receipt(connection, entry)


def request_refund(db: Database, customer_id: int, received_on: date) -> None:
    with db.write() as connection:
        if not read_account(connection, customer_id, checked_day(received_on, "on")).overpayment:
            raise Refusal("W tym dniu odbiorca nie miał nadpłaty.", "on")
        ledger.add_refund_request(connection, customer_id, received_on)


def write_off(
    db: Database,
    customer_id: int,
    amount: Decimal,
    interest: Decimal,
    on: date,
    basis: str,
    invoice_id: int | None = None,
) -> None:
    basis = checked_text(basis, "note", 240)
    with db.write() as connection:
        check_invoice(connection, customer_id, invoice_id)
        debts = read_account(connection, customer_id, on).open_debts
        debts = [debt for debt in debts if invoice_id in (None, debt.invoice_id)]
        for field, asked, owed in (
            ("amount", amount, total(debt.unpaid for debt in debts)),
            ("interest", interest, total(debt.interest_due for debt in debts)),
        ):
            if checked_number(asked, 2, field) > owed:
                raise Refusal(f"Można umorzyć najwyżej {polish.money(owed)}.", field)
        if not (amount or interest):
            raise Refusal("Wpisz kwotę do umorzenia.", "amount")
        parts = ((EntryKind.WRITE_OFF, amount), (EntryKind.INTEREST_WAIVER, interest))
        store_entries(
            connection,
            [
                Entry(kind, on, part, customer_id, invoice_id=invoice_id, note=basis)
                for kind, part in parts
                if part
            ],
        )


def store_opening_balance(
    connection: Connection, customer_id: int, amount: Decimal, on: date, due_on: date | None = None
) -> None:
    if known := ledger.opening_balance(connection, customer_id):
        raise Refusal(f"Ten odbiorca ma już saldo początkowe ({polish.money(known.amount)}).", "amount")
    store_entries(connection, [Entry(EntryKind.OPENING, on, amount, customer_id, due_on=due_on)])


def set_opening_balance(
    db: Database, customer_id: int, amount: Decimal, on: date, due_on: date | None = None
) -> None:
    with db.write() as connection:
        store_opening_balance(connection, customer_id, amount, on, due_on)


def store_reversals(connection: Connection, entries: Sequence[Entry], on: date, reason: str) -> None:
    for entry in entries:
        if on < entry.on:
            raise Refusal(f"Storno nie może być wcześniejsze niż zapis z {polish.day(entry.on)}.", "on")
    store_entries(connection, [replace(each, on=on, reverses_id=each.id, note=reason) for each in entries])


def reverse(db: Database, entry_id: int, on: date, reason: str) -> None:
    """From that day the account is as if the entry had never been. A transfer goes back to wait, whole."""
    reason = checked_text(reason, "note", 240)
    with db.write() as connection:
        entry, *reversals = ledger.with_reversal(connection, entry_id)
        if reversals or entry.reverses_id:
            raise Refusal("Ten zapis jest stornem albo został już wystornowany.")
        entries = [entry]
        if entry.transfer_id:
            # On its own day: it will be booked again on that day, and must never count twice.
            entries, on = ledger.unreversed_of_transfer(connection, entry.transfer_id), entry.on
            transfer_store.close(connection, entry.transfer_id, None)
        store_reversals(connection, entries, on, reason)


def takings(db: Database, days: Span) -> list[tuple[Entry, Customer]]:
    """What came in or went out other than through the bank."""
    with db.read() as connection:
        entries = [
            each for each in ledger.entered_in(connection, days) if each.method not in (None, Method.TRANSFER)
        ]
        customers = customer_store.load_some(connection, list({each.customer_id for each in entries}))
    return [(entry, customers[entry.customer_id]) for entry in entries]
