"""Commands about payments and balances."""

from argparse import Namespace

from zdroj.cli.arguments import Commands, number
from zdroj.cli.output import Result, table_text
from zdroj.core.domain.common import polish
from zdroj.core.domain.receivables.entries import EntryKind, Method, old_invoice_id
from zdroj.core.services.billing import invoices
from zdroj.core.services.moving.old_corrections import find_old_invoice
from zdroj.core.services.office.office import Database, open_office
from zdroj.core.services.receivables import accounts, payments
from zdroj.reports.common.table import Column, Kind, Table
from zdroj.reports.receivables.accounts import balance_text, open_debts_table, state_text


def declare(commands: Commands) -> None:
    parser = commands.add("pay", "zapisz wpłatę", _pay)
    parser.add_argument("customer", metavar="ODBIORCA", help="numer odbiorcy")
    parser.add_argument("amount", type=number, metavar="KWOTA", help="np. 583.02")
    parser.add_date("--date", "dzień wpłaty")
    parser.add_argument(
        "--invoice",
        action="append",
        default=[],
        metavar="NUMER",
        help="faktura, którą wskazał wpłacający; można powtórzyć",
    )
    parser.add_argument(
        "--method", choices=[each.value for each in Method], default=Method.CASH, help="sposób"
    )
    commands.add("balances", "wypisz salda", _balances).add_date("--on", "na koniec tego dnia")
    parser = commands.add("account", "wypisz niezapłacone należności odbiorcy", _account)
    parser.add_argument("customer", metavar="ODBIORCA", help="numer odbiorcy")
    parser.add_date("--on", "na koniec tego dnia")


def _invoice_id(db: Database, number: str) -> int:
    old = find_old_invoice(db, number)
    return old_invoice_id(old.id) if old else invoices.get_heading(db, number).id


def _pay(options: Namespace) -> Result:
    db = open_office(options.db)
    customer = accounts.find_customer(db, options.customer)
    ids = [_invoice_id(db, each) for each in options.invoice]
    receipt = payments.pay_invoices(
        db, customer.id, options.amount, options.date, Method(options.method), ids
    )
    value = {
        "customer": customer.number,
        "amount": options.amount,
        "date": options.date,
        "receipt": receipt.entry.number or None,
        "balance": receipt.balance,
        "interest": receipt.interest,
    }
    state = balance_text(receipt.balance, receipt.interest)
    return Result(
        value, f"{customer.party.name}: wpłata {polish.money(options.amount)}. Na ten dzień {state}."
    )


def _balances(options: Namespace) -> Result:
    found = accounts.balances(open_office(options.db), options.on)
    value = [
        {"customer": each.customer.number, "balance": each.balance, "interest": each.interest}
        for each in found
    ]
    columns = (Column("Nr"), Column("Odbiorca"), Column("Saldo", Kind.AMOUNT), Column("Odsetki", Kind.AMOUNT))
    rows = [(each.customer.number, each.customer.party.name, each.balance, each.interest) for each in found]
    return Result(value, table_text(Table(f"Salda na {polish.day(options.on)}", columns, rows)))


def _account(options: Namespace) -> Result:
    db = open_office(options.db)
    account = accounts.get_history(db, accounts.find_customer(db, options.customer).id, options.on).account
    items = [
        {
            "number": debt.entry.number or None,
            "name": debt.name,
            "kind": EntryKind.INVOICE if debt.entry.is_old_invoice else debt.entry.kind,
            "taken_over": debt.entry.kind is EntryKind.OPENING,
            "due_date": debt.stated_due,
            "amount": debt.amount,
            "unpaid": debt.unpaid,
            "interest": debt.interest_due,
            "paid": debt.paid,
            "written_off": debt.written_off,
            "corrected": debt.corrected,
            "overdue": debt.overdue_on(options.on),
        }
        for debt in account.open_debts
    ]
    text = f"{table_text(open_debts_table(account))}\n{state_text(account)}."
    return Result({"items": items, "overpayment": account.overpayment}, text)
