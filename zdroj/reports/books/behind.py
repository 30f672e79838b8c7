"""The documents and entries behind a figure."""

from collections.abc import Sequence
from decimal import Decimal

from zdroj.core.domain.drill import Drill
from zdroj.core.domain.entries import Entry
from zdroj.core.domain.invoice import Sum
from zdroj.core.domain.money import total
from zdroj.core.domain.parties import Customer
from zdroj.core.services.invoices import Heading
from zdroj.reports.books.common import amounts, volumes
from zdroj.reports.invoice_tables import SUM_COLUMNS, sum_cells
from zdroj.reports.table import Column, Kind, Row, Table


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
    summed = ("Razem", None, None, quantity, *sum_cells(sum((each[2] for each in found), Sum())))
    return Table("Dokumenty", columns, rows, summed, drills=[Drill(invoice_id=each[0].id) for each in found])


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
    return Table("Zapisy", columns, rows, summed, drills=[Drill(card=(who.id, None)) for _, who in found])
