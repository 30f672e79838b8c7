"""What is read about accounts: a customer's history, receipts, and the cash report."""

from collections.abc import Sequence
from decimal import Decimal

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.money import ZERO, total
from zdroj.core.domain.common.periods import Span
from zdroj.core.domain.office.parties import Customer
from zdroj.core.domain.receivables.account import Account
from zdroj.core.domain.receivables.entries import Entry, EntryKind
from zdroj.core.services.office.office import Office
from zdroj.core.services.receivables.accounts import History
from zdroj.core.services.receivables.payments import Receipt
from zdroj.reports.common.table import Column, Kind, Report, Row, Table

_HISTORY = (
    Column("Data", Kind.DATE, 11),
    Column("Zapis", width=30),
    Column("Opis", width=32),
    Column("Obciążenie", Kind.AMOUNT, 11),
    Column("Uznanie", Kind.AMOUNT, 11),
)
_OPEN = (
    Column("Należność", width=20),
    Column("Termin", Kind.DATE, 11),
    Column("Kwota", Kind.AMOUNT),
    Column("Do zapłaty", Kind.AMOUNT),
    Column("Odsetki", Kind.AMOUNT),
)
_TAKINGS = (
    Column("Data", Kind.DATE, 11),
    Column("Dowód", width=16),
    Column("Odbiorca", width=26),
    Column("Rodzaj", width=22),
    Column("Przychód", Kind.AMOUNT, 11),
    Column("Rozchód", Kind.AMOUNT, 11),
)


def balance_text(balance: Decimal, interest: Decimal) -> str:
    money = polish.money
    text = f"nadpłata {money(-balance)}" if balance < 0 else f"do zapłaty {money(balance)}"
    return f"{text} i odsetki {money(interest)}" if interest else text


def _history_row(entry: Entry, account: Account) -> Row:
    went_to = account.allocations.get(entry.id, []) if entry.kind is EntryKind.PAYMENT else []
    paid = total(each.interest for each in went_to)
    about = [f"odsetki {polish.money(paid)}"] if paid else []
    about = [*dict.fromkeys(each.name for each in went_to if each.principal), *about]
    if not entry.kind.sign:
        about.append(polish.money(entry.signed))
    name = " ".join(filter(None, [entry.label, entry.number or (entry.method and f"({entry.method.label})")]))
    change = entry.change
    return (
        entry.on,
        name,
        ", ".join(filter(None, [*about, entry.note])),
        max(change, ZERO) or None,
        max(-change, ZERO) or None,
    )


def history_table(history: History) -> Table:
    """The newest first."""
    return Table(
        "Zapisy na koncie", _HISTORY, [_history_row(e, history.account) for e in reversed(history.entries)]
    )


def open_debts_table(account: Account) -> Table:
    rows = [(d.name, d.due_on, d.amount, d.unpaid, d.interest_due) for d in account.open_debts]
    return Table("Niezapłacone", _OPEN, rows)


def account_report(office: Office, customer: Customer, history: History) -> Report:
    account = history.account
    notes = [
        f"{customer.party.name}, {customer.party.full_address}, nr {customer.number}",
        f"Na {polish.day(account.day)}: {balance_text(account.balance, account.interest)}.",
    ]
    return Report(
        "Konto odbiorcy", [open_debts_table(account), history_table(history)], notes, office.is_demo
    )


def receipt_report(receipt: Receipt) -> Report:
    entry, party, seller = receipt.entry, receipt.customer.party, receipt.office.operator.party
    is_payment = entry.kind is EntryKind.PAYMENT
    rows: list[Row] = [
        (f"Odsetki: {each.name}" if each.interest else each.name, each.principal or each.interest)
        for each in receipt.went_to
    ]
    notes = [
        f"{seller.name}, {seller.full_address}, NIP {seller.nip}",
        f"{'Wpłacający' if is_payment else 'Otrzymujący'}: {party.name}, "
        f"{party.full_address}, nr {receipt.customer.number}",
        f"Dnia {polish.day(entry.on)}{f', {entry.method.label}' if entry.method else ''}: "
        f"{polish.money(entry.amount)}, słownie {polish.in_words(entry.amount)}.",
        f"Stan konta na koniec tego dnia: {balance_text(receipt.balance, receipt.interest)}.",
    ]
    columns = (Column("Za co", width=40), Column("Kwota", Kind.AMOUNT))
    table = Table("Rozliczenie", columns, rows or [(entry.kind.label, entry.amount)], ("Razem", entry.amount))
    title = f"{'Pokwitowanie wpłaty' if is_payment else 'Dowód zwrotu'} {entry.number}".strip()
    return Report(title, [table], notes, receipt.office.is_demo, ("odbiorca", "kasjer"))


def _in_and_out(entries: Sequence[Entry]) -> tuple[Decimal, Decimal]:
    """A reversal lessens its own side."""
    taken, given = (
        total(e.signed for e in entries if e.kind is kind) for kind in (EntryKind.PAYMENT, EntryKind.REFUND)
    )
    return taken, given


def takings_table(takings: Sequence[tuple[Entry, Customer]]) -> Table:
    rows: list[Row] = [
        (
            entry.on,
            entry.number,
            customer.party.name,
            f"{entry.label}, {entry.method.label}" if entry.method else entry.label,
            *(each or None for each in _in_and_out([entry])),
        )
        for entry, customer in takings
    ]
    return Table(
        "Wpłaty i zwroty", _TAKINGS, rows, ("Razem", None, None, None, *_in_and_out([e for e, _ in takings]))
    )


def cash_report(office: Office, days: Span, takings: Sequence[tuple[Entry, Customer]]) -> Report:
    rows: list[Row] = []
    for method in dict.fromkeys(entry.method for entry, _ in takings if entry.method):
        taken, given = _in_and_out([entry for entry, _ in takings if entry.method is method])
        rows.append((method.label, taken, given, taken - given))
    columns = (Column("Sposób", width=30), *_TAKINGS[-2:], Column("Różnica", Kind.AMOUNT, 11))
    tables = [Table("Według sposobu zapłaty", columns, rows), takings_table(takings)]
    title, notes = f"Raport kasowy: {polish.days(days)}", [office.operator.party.name]
    return Report(title, tables, notes, office.is_demo, ("sporządził(a)", "sprawdził(a)"))
