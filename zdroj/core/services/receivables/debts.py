"""Entries about a debt rather than money: opening balances, costs, allowances, write-offs and heirs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.deadlines import working_day_from
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import checked_number, total
from zdroj.core.domain.common.periods import checked_day
from zdroj.core.domain.common.text import checked_text
from zdroj.core.domain.office.parties import Customer
from zdroj.core.domain.receivables import compensation, heirs
from zdroj.core.domain.receivables.entries import Cost, Entry, EntryKind, ItemKey, take_in_turn
from zdroj.core.services.receivables.accounts import read_account, read_latest
from zdroj.core.services.receivables.entries import check_invoice, chosen_items, store_entries
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.receivables import ledger
from zdroj.core.storage.receivables import steps as step_store
from zdroj.core.storage.register import customers as customer_store

_COSTS_SERIES, _WRITE_OFF_SERIES, _HEIRS_SERIES = "KO", "UM", "SP"


def _due_date(stated: date | None) -> date | None:
    return stated and working_day_from(checked_day(stated, "due_on"))


def store_opening_balance(
    connection: Connection, customer_id: int, amount: Decimal, on: date, due_on: date | None = None
) -> None:
    if known := ledger.opening_balance(connection, customer_id):
        raise Refusal(f"Ten odbiorca ma już saldo początkowe ({polish.money(known.amount)}).", "amount")
    store_entries(connection, [Entry(EntryKind.OPENING, on, amount, customer_id, due_on=_due_date(due_on))])


def set_opening_balance(
    db: Database, customer_id: int, amount: Decimal, on: date, due_on: date | None = None
) -> None:
    with db.write() as connection:
        store_opening_balance(connection, customer_id, amount, on, due_on)


def store_cost(connection: Connection, cost: Cost, entry: Entry) -> Entry:
    """One that a letter brings has the letter's number."""
    entry.cost = cost
    entry.number = entry.number or ledger.next_number(connection, _COSTS_SERIES, entry.on.year)
    entry.title = entry.title or f"{cost.label} {entry.number}"
    store_entries(connection, [entry])
    return entry


def add_cost(
    db: Database,
    customer_id: int,
    cost: Cost,
    amount: Decimal,
    on: date,
    note: str = "",
    due_on: date | None = None,
) -> Entry:
    """It is owed at once. It bears interest only with `due_on`, as where a judgment says so."""
    if due_on and due_on < on:
        raise Refusal("Termin nie może być wcześniejszy niż dzień naliczenia kosztów.", "due_on")
    with db.write() as connection:
        entry = Entry(EntryKind.COST, on, amount, customer_id, due_on=_due_date(due_on), note=note)
        return store_cost(connection, cost, entry)


def charge_compensation(db: Database, customer_id: int, invoice_id: int, rate: Decimal, on: date) -> Entry:
    """`rate` is the central bank's, in złote for one euro."""
    with db.write() as connection:
        account = read_account(connection, customer_id, checked_day(on, "on"))
        owing = compensation.uncompensated(account)
        still = {each.key for each in compensation.uncompensated(read_latest(connection, customer_id, on))}
        debt = next((each for each in owing if each.invoice_id == invoice_id and each.key in still), None)
        if debt is None:
            raise Refusal(
                "Rekompensata należy się raz za fakturę, z którą spóźniła się firma na odsetkach handlowych.",
                "invoice",
            )
        euros, day = compensation.euros_owed(account, debt), polish.day(compensation.rate_day(debt))
        entry = Entry(
            EntryKind.COST,
            on,
            compensation.in_zlote(euros, rate),
            customer_id,
            invoice_id=invoice_id,
            title=f"Rekompensata {euros} euro za {debt.name}",
            note=f"kurs {polish.number(rate, 4)} zł z {day}",
        )
        return store_cost(connection, Cost.COMPENSATION, entry)


def write_off(
    db: Database,
    customer_id: int,
    amount: Decimal,
    interest: Decimal,
    on: date,
    basis: str,
    invoice_id: int | None = None,
    items: Sequence[ItemKey] = (),
) -> None:
    """Of those items, or that invoice, or else of the oldest. It stays with the items that it took."""
    basis = checked_text(basis, "note", 240)
    with db.write() as connection:
        check_invoice(connection, customer_id, invoice_id)
        account, latest = read_account(connection, customer_id, on), read_latest(connection, customer_id, on)
        debts = chosen_items(account, items) or (
            account.of_invoice(invoice_id) if invoice_id else account.open_debts
        )
        # What has been paid since can't be written off either, or that payment would become a credit.
        pairs = [(debt, latest.item(debt.key) or debt) for debt in debts]
        unpaid = {then.key: min(then.unpaid, now.unpaid) for then, now in pairs}
        accrued = {then.key: min(then.interest_due, now.interest_due) for then, now in pairs}
        entries = []
        for kind, field, asked, room in (
            (EntryKind.WRITE_OFF, "amount", amount, unpaid),
            (EntryKind.INTEREST_WAIVER, "interest", interest, accrued),
        ):
            if checked_number(asked, 2, field) > total(room.values()):
                raise Refusal(f"Można umorzyć najwyżej {polish.money(total(room.values()))}.", field)
            if named := take_in_turn(room, asked):
                entries.append(
                    Entry(kind, on, asked, customer_id, invoice_id=invoice_id, note=basis, named=named)
                )
        if not entries:
            raise Refusal("Wpisz kwotę do umorzenia.", "amount")
        number = ledger.next_number(connection, _WRITE_OFF_SERIES, on.year)
        store_entries(connection, [replace(each, number=number) for each in entries])


def make_allowance(
    db: Database, customer_id: int, amount: Decimal, on: date, basis: str, items: Sequence[ItemKey] = ()
) -> None:
    """For those items with their interest, or else for the oldest."""
    basis = checked_text(basis, "note", 240)
    with db.write() as connection:
        account = read_account(connection, customer_id, on)
        room = {d.key: d.owed - d.allowance for d in chosen_items(account, items) or account.open_debts}
        if checked_number(amount, 2, "amount") > total(room.values()):
            raise Refusal(f"Odpis może wynieść najwyżej {polish.money(total(room.values()))}.", "amount")
        named = take_in_turn(room, amount)
        store_entries(
            connection, [Entry(EntryKind.ALLOWANCE, on, amount, customer_id, note=basis, named=named)]
        )


def pass_to_heirs(
    db: Database, customer_id: int, shares: Mapping[int, Fraction], on: date, basis: str
) -> None:
    """All that is owed, with its interest so far. Due dates, and the steps taken in court, go with it."""
    basis = checked_text(basis, "note", 240)
    with db.write() as connection:
        if customer_id in shares:
            raise Refusal("Spadkobiercą musi być ktoś inny niż ten odbiorca.")
        account = read_latest(connection, customer_id, checked_day(on, "on"))
        if account.day > on:
            raise Refusal(f"Na koncie są późniejsze zapisy, do {polish.day(account.day)}.", "on")
        if not account.open_debts:
            raise Refusal("Ten odbiorca nie ma długu.")
        deceased = customer_store.load(connection, customer_id)
        for heir_id in shares:
            customer_store.load(connection, heir_id)
        cleared, inherited = heirs.passing(account.open_debts, shares, on, deceased.party.name)
        entries, number = (
            [cleared, *(e for _, e in inherited)],
            ledger.next_number(connection, _HEIRS_SERIES, on.year),
        )
        for entry in entries:
            entry.number, entry.note = number, basis
            if entry is not cleared:
                entry.note = f"udział {shares[entry.customer_id]}, {basis}"[:240]
        store_entries(connection, entries)
        for step in step_store.of_customers(connection, [customer_id])[customer_id]:
            for heir_id in shares if step.kind.bears_on_limitation and not step.withdrawn_on else ():
                own = tuple(e.key for d, e in inherited if e.customer_id == heir_id and d.key in step.items)
                if own:
                    step_store.add(connection, replace(step, customer_id=heir_id, items=own))


def heirs_of(db: Database, customer_id: int) -> list[Customer]:
    """Those with whom the customer's debt now stands."""
    with db.read() as connection:
        passing = ledger.passed_to_heirs(connection, [customer_id]).get(customer_id)
        shares = (
            ledger.unreversed_numbered(connection, passing.number, EntryKind.INHERITED) if passing else []
        )
        return list(
            customer_store.load_some(connection, list({each.customer_id for each in shares})).values()
        )
