"""What stands behind a figure of a report."""

from dataclasses import dataclass
from decimal import Decimal

from zdroj.core.domain.billing.invoice import InvoiceKind
from zdroj.core.domain.common.periods import Span
from zdroj.core.domain.receivables.entries import EntryKind
from zdroj.core.domain.tariffs.tariff import Service


@dataclass(frozen=True, slots=True)
class Lines:
    """The invoice lines that meet all that is given."""

    periods: Span | None = None
    issued: Span | None = None
    services: tuple[Service, ...] | None = None
    group: str | None = None
    villages: tuple[str, ...] | None = None
    flat: bool | None = None
    vat_rate: str | None = None
    subsidy: Decimal | None = None
    kind: InvoiceKind | None = None
    up_to_id: int | None = None
    taxed: Span | None = None
    not_taxed: Span | None = None
    internal: bool | None = None


@dataclass(frozen=True, slots=True)
class Accounts:
    """The customers who make up one figure of the `Turnover` of those days."""

    figure: str
    days: Span
    sector: str | None = None


@dataclass(frozen=True, slots=True)
class FigureSource:
    """What a report's row opens: lines, entries of a kind, a customer's card, a document, or accounts."""

    lines: Lines | None = None
    entries: tuple[EntryKind, Span] | None = None
    card: tuple[int, int | None] | None = None
    invoice_id: int | None = None
    accounts: Accounts | None = None
