"""The documents, entries and accounts behind a figure."""

from collections.abc import Sequence
from decimal import Decimal

from zdroj.core.domain.common.money import Sum, added, total
from zdroj.core.domain.common.progress import Progress, silent
from zdroj.core.domain.office.parties import Customer
from zdroj.core.domain.receivables.entries import Entry
from zdroj.core.domain.reporting.figure_sources import FigureSource
from zdroj.core.services.billing.invoices import Heading
from zdroj.core.services.reporting import figure_sources
from zdroj.core.storage.database import Database
from zdroj.reports.billing.invoice_tables import SUM_COLUMNS, sum_cells
from zdroj.reports.common.table import Column, Kind, Row, Table
from zdroj.reports.reporting.parts import amounts, volumes


def documents_table(found: Sequence[tuple[Heading, Decimal, Sum]], with_quantity: bool) -> Table:
    columns = (
        Column("Dokument", width=16),
        Column("Data", Kind.DATE),
        Column("Nabywca", width=26),
        *volumes("Ilość"),
        *SUM_COLUMNS,
    )
    rows: list[Row] = [
        (h.number, h.issue_date, h.buyer_name, quantity if with_quantity else None, *sum_cells(part))
        for h, quantity, part in found
    ]
    quantity = total(each[1] for each in found) if with_quantity else None
    summed = ("Razem", None, None, quantity, *sum_cells(added(each[2] for each in found)))
    return Table(
        "Dokumenty", columns, rows, summed, drills=[FigureSource(invoice_id=each[0].id) for each in found]
    )


def entries_table(found: Sequence[tuple[Entry, Customer]]) -> Table:
    columns = (
        Column("Data", Kind.DATE),
        Column("Odbiorca", width=26),
        Column("Zapis", width=16),
        Column("Sposób"),
        *amounts("Kwota"),
    )
    rows: list[Row] = [
        (e.on, who.party.name, e.label, e.method.label if e.method else "", e.signed) for e, who in found
    ]
    summed = ("Razem", None, None, None, total(entry.signed for entry, _ in found))
    return Table(
        "Zapisy", columns, rows, summed, drills=[FigureSource(card=(who.id, None)) for _, who in found]
    )


def accounts_table(found: Sequence[tuple[Customer, Decimal]]) -> Table:
    columns = (
        Column("Nr", width=8),
        Column("Odbiorca", width=26),
        Column("Adres", width=30),
        *amounts("Kwota"),
    )
    rows: list[Row] = [(who.number, who.party.name, who.party.full_address, amount) for who, amount in found]
    summed = ("Razem", None, None, total(amount for _, amount in found))
    return Table(
        "Odbiorcy", columns, rows, summed, drills=[FigureSource(card=(who.id, None)) for who, _ in found]
    )


def table_behind(db: Database, drill: FigureSource, progress: Progress = silent) -> Table:
    """The list for a source of lines, entries or accounts."""
    if drill.lines:
        is_one_unit = len(drill.lines.services or ()) == 1
        return documents_table(figure_sources.documents_behind(db, drill.lines), is_one_unit)
    if drill.entries:
        return entries_table(figure_sources.entries_behind(db, *drill.entries))
    assert drill.accounts is not None
    return accounts_table(figure_sources.accounts_behind(db, drill.accounts, progress))
