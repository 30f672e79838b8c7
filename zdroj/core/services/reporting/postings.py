"""What the posting summary needs beyond the turnover: the year-end accrual, and its source documents."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from zdroj.core.domain.common.periods import Span
from zdroj.core.domain.receivables.entries import Cost, Entry, EntryKind, Made
from zdroj.core.domain.reporting import accrual
from zdroj.core.domain.reporting.budget import Income
from zdroj.core.storage.billing import invoices as invoice_store
from zdroj.core.storage.billing.invoices import Heading
from zdroj.core.storage.database import Connection
from zdroj.core.storage.receivables import cash as cash_store
from zdroj.core.storage.receivables import ledger
from zdroj.core.storage.reporting import closings as closing_store
from zdroj.core.storage.reporting import subsidy_receipts as subsidy_store
from zdroj.core.storage.rows import chunks

_NOT_POSTED = (EntryKind.INTEREST_NOTE, EntryKind.INSTALMENT, EntryKind.OPENING)


@dataclass(frozen=True, slots=True)
class Accrual:
    heading: Heading
    nets: dict[Income, Decimal]


@dataclass(frozen=True, slots=True)
class Source:
    on: date
    what: str
    number: str
    customer_id: int
    amount: Decimal
    made: Made | None
    invoice_id: int | None = None
    cost: Cost | None = None


def read_accruals(connection: Connection, year_end: date, *, too_late: bool = False) -> list[Accrual]:
    """Once the year's end is closed, only of the documents that there were then; or else the others."""
    cuts = [
        each.last_invoice_id
        for each in closing_store.not_reopened(connection)
        if each.quarter.last == year_end
    ]
    headings = [
        each
        for each in invoice_store.issued_in(connection, accrual.issued_after(year_end))
        if (each.id > min(cuts, default=each.id)) == too_late
    ]
    found = []
    for chunk in chunks([each for each in headings if each.period.first <= year_end]):
        for heading, document in zip(
            chunk, invoice_store.documents(connection, [e.id for e in chunk]), strict=True
        ):
            nets: dict[Income, Decimal] = defaultdict(Decimal)
            for source, net in accrual.accrued(document, year_end):
                nets[source] += net
            if any(nets.values()):
                found.append(Accrual(heading, nets))
    return found


def _of_entry(entry: Entry, made: Made | None) -> Source:
    what = f"{entry.label}, {entry.method.label}" if entry.method else entry.label
    cost = entry.cost if entry.kind is EntryKind.COST else None
    return Source(
        entry.on, what, entry.number or f"zapis {entry.id}", entry.customer_id, entry.signed, made, cost=cost
    )


def read_sources(connection: Connection, span: Span) -> list[Source]:
    """One by one, as art. 20 ust. 3 of the accounting act wants them."""
    issuers, makers = invoice_store.makers(connection, span), ledger.makers(connection, span)
    cashiers = cash_store.makers(connection)
    found = [
        Source(h.issue_date, h.kind.label, h.number, h.customer_id, h.total.gross, issuers[h.id], h.id)
        for h in invoice_store.issued_in(connection, span)
    ]
    found += [
        _of_entry(e, makers[e.id]) for e in ledger.entered_in(connection, span) if e.kind not in _NOT_POSTED
    ]
    found += [
        Source(each.on, each.kind.label, each.number, 0, each.signed, cashiers[each.id])
        for each in cash_store.moves(connection)
        if each.on in span and each.kind.into_bank
    ]
    found += [
        Source(each.on, "Dopłata gminy", each.number, 0, each.total.gross, each.made)
        for each in subsidy_store.standing(connection)
        if each.on in span
    ]
    return sorted(found, key=lambda each: each.on)
