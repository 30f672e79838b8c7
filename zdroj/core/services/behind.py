"""What stands behind a figure of a report."""

from decimal import Decimal

from zdroj.core.domain.drill import Accounts, Lines
from zdroj.core.domain.entries import Entry, EntryKind
from zdroj.core.domain.money import Sum
from zdroj.core.domain.parties import Customer
from zdroj.core.domain.periods import Span
from zdroj.core.domain.progress import Progress, silent
from zdroj.core.services.budget import read_turnovers
from zdroj.core.storage import customers as customer_store
from zdroj.core.storage import invoices as invoice_store
from zdroj.core.storage import ledger
from zdroj.core.storage import sales as sale_store
from zdroj.core.storage.database import Database
from zdroj.core.storage.invoices import Heading


def documents_behind(db: Database, lines: Lines) -> list[tuple[Heading, Decimal, Sum]]:
    with db.read() as connection:
        found = sale_store.by_document(connection, lines)
        return [(each, *found[each.id]) for each in invoice_store.headings(connection, list(found))]


def entries_behind(db: Database, kind: EntryKind, span: Span) -> list[tuple[Entry, Customer]]:
    with db.read() as connection:
        customers = customer_store.load_all(connection)
        return [
            (each, customers[each.customer_id])
            for each in ledger.entered_in(connection, span)
            if each.kind is kind
        ]


def accounts_behind(
    db: Database, wanted: Accounts, progress: Progress = silent
) -> list[tuple[Customer, Decimal]]:
    with db.read() as connection:
        customers, turnovers = (
            customer_store.load_all(connection),
            read_turnovers(connection, wanted.days, progress),
        )
    return [
        (customers[key], amount)
        for key, moved in turnovers.items()
        if (amount := getattr(moved, wanted.figure)) and wanted.sector in (None, customers[key].sector)
    ]
