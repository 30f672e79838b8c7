"""What stands behind a figure of a report."""

from decimal import Decimal

from zdroj.core.domain.common.money import Sum
from zdroj.core.domain.common.periods import Span
from zdroj.core.domain.common.progress import Progress, silent
from zdroj.core.domain.office.parties import Customer
from zdroj.core.domain.receivables.entries import Entry, EntryKind
from zdroj.core.domain.reporting.budget import sector_of
from zdroj.core.domain.reporting.figure_sources import Accounts, Lines
from zdroj.core.services.office.office import read_office
from zdroj.core.services.reporting.budget import read_turnovers
from zdroj.core.services.reporting.vat import taxed_in
from zdroj.core.storage.billing import invoices as invoice_store
from zdroj.core.storage.billing.invoices import Heading
from zdroj.core.storage.database import Database
from zdroj.core.storage.receivables import ledger
from zdroj.core.storage.register import customers as customer_store
from zdroj.core.storage.reporting import sales as sale_store


def documents_behind(db: Database, lines: Lines) -> list[tuple[Heading, Decimal, Sum]]:
    with db.read() as connection:
        found = sale_store.by_document(connection, lines)
        if lines.taxed:
            found = {
                each.id: found[each.id] for each, _ in taxed_in(connection, lines.taxed) if each.id in found
            }
        for each, _ in taxed_in(connection, lines.not_taxed) if lines.not_taxed else ():
            found.pop(each.id, None)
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
        seller = read_office(connection).operator
    return [
        (customers[key], amount)
        for key, moved in turnovers.items()
        if (amount := getattr(moved, wanted.figure))
        and wanted.sector in (None, sector_of(customers[key], seller))
    ]
