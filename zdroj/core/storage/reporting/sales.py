"""Sums over invoice lines, for reports."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from sqlalchemy import Connection, func, select

from zdroj.core.domain.common.money import ZERO, Sum
from zdroj.core.domain.common.periods import Span
from zdroj.core.domain.reporting.budget import Income
from zdroj.core.domain.reporting.figure_sources import Lines
from zdroj.core.domain.tariffs.tariff import Service
from zdroj.core.storage.billing.annulments import NOT_ANNULLED
from zdroj.core.storage.schema import invoice_lines, invoices


@dataclass(frozen=True, slots=True)
class Sale:
    """The lines of a span of time that share a service, group, village and basis."""

    service: Service
    group: str
    village: str
    flat: bool
    quantity: Decimal
    total: Sum


@dataclass(frozen=True, slots=True)
class Subsidised:
    """The lines of a span of time that share a group, a subsidy and a VAT rate."""

    service: Service
    group: str
    per_m3: Decimal
    vat_rate: str
    quantity: Decimal
    net: Decimal


def sales(connection: Connection, span: Span) -> list[Sale]:
    """Of the invoices whose period ends in the span, corrections included."""
    c = invoice_lines.c
    keys = (c.service, c.group_code, c.village, c.flat)
    rows = connection.execute(
        select(*keys, func.sum(c.quantity), func.sum(c.net), func.sum(c.vat))
        .join_from(invoice_lines, invoices)
        .where(invoices.c.period_last.between(span.first, span.last), NOT_ANNULLED)
        .group_by(*keys)
    )
    return [
        Sale(Service(service), group, village, flat, quantity, Sum(net, vat))
        for service, group, village, flat, quantity, net, vat in rows
        if quantity or net or vat
    ]


def subsidised(connection: Connection, issued: Span) -> list[Subsidised]:
    """By issue date, so that a statement already handed in never changes."""
    c = invoice_lines.c
    keys = (c.service, c.group_code, c.subsidy_per_m3, c.vat_rate)
    rows = connection.execute(
        select(*keys, func.sum(c.quantity), func.sum(c.subsidy))
        .join_from(invoice_lines, invoices)
        .where(
            invoices.c.issue_date.between(issued.first, issued.last), c.subsidy_per_m3 != ZERO, NOT_ANNULLED
        )
        .group_by(*keys)
        .order_by(c.service.desc(), *keys[1:])
    )
    return [Subsidised(Service(service), *rest) for service, *rest in rows if any(rest[-2:])]


def by_document(connection: Connection, wanted: Lines) -> dict[int, tuple[Decimal, Sum]]:
    """The quantity and the amounts of those lines in each document."""
    c, query = (
        invoice_lines.c,
        select(invoices.c.id).join_from(invoice_lines, invoices).where(NOT_ANNULLED).group_by(invoices.c.id),
    )
    for day, span in ((invoices.c.period_last, wanted.periods), (invoices.c.issue_date, wanted.issued)):
        query = query.where(day.between(span.first, span.last)) if span else query
    for column, values in ((c.service, wanted.services), (c.village, wanted.villages)):
        query = query if values is None else query.where(column.in_(values))
    exact = (
        (c.group_code, wanted.group),
        (c.flat, wanted.flat),
        (c.vat_rate, wanted.vat_rate),
        (c.subsidy_per_m3, wanted.subsidy),
        (invoices.c.kind, wanted.kind),
    )
    query = query.where(*(column == value for column, value in exact if value is not None))
    if wanted.internal is not None:
        query = query.where(
            invoices.c.is_internal.is_not(None) if wanted.internal else invoices.c.is_internal.is_(None)
        )
    if wanted.up_to_id is not None:
        query = query.where(invoices.c.id <= wanted.up_to_id)
    rows = connection.execute(query.add_columns(func.sum(c.quantity), func.sum(c.net), func.sum(c.vat)))
    return {key: (quantity, Sum(net, vat)) for key, quantity, net, vat in rows if quantity or net or vat}


def by_source(connection: Connection, which: Sequence[int] | Span) -> dict[int, dict[Income, Decimal]]:
    """For those documents, each under its id; or for those issued in a span, all under 0.

    A span leaves out the corrections of another program's invoices.
    """
    c = invoice_lines.c
    query = select(c.service, func.sum(c.net), func.sum(c.vat)).group_by(c.service)
    if isinstance(which, Span):
        query = query.join_from(invoice_lines, invoices).where(
            invoices.c.issue_date.between(which.first, which.last),
            NOT_ANNULLED,
            invoices.c.old_entry_id.is_(None),
        )
    else:
        query = query.add_columns(c.invoice_id).where(c.invoice_id.in_(which)).group_by(c.invoice_id)
    found: dict[int, dict[Income, Decimal]] = defaultdict(lambda: dict.fromkeys(Income, ZERO))
    for row in connection.execute(query):
        parts = found[0 if isinstance(which, Span) else row.invoice_id]
        parts[Income.of(Service(row.service))] += row[1]
        parts[Income.VAT] += row[2]
    return found


def reductions(
    connection: Connection, ids: Sequence[int]
) -> dict[int, list[tuple[date, dict[Income, Decimal]]]]:
    """By invoice, its corrections downwards: each one's day and amounts."""
    c, found = invoices.c, defaultdict(list)
    query = select(c.id, c.original_id, c.issue_date).where(c.original_id.in_(ids), c.net + c.vat <= ZERO)
    rows = connection.execute(query.where(NOT_ANNULLED)).all()
    parts = by_source(connection, [row.id for row in rows])
    for row in rows:
        found[row.original_id].append((row.issue_date, parts[row.id]))
    return found


def charged(connection: Connection, issued: Span) -> dict[tuple[Income, bool], Decimal]:
    """The nets by their source, and by whether they are of notes."""
    c, found = invoice_lines.c, defaultdict[tuple[Income, bool], Decimal](Decimal)
    keys = c.service, invoices.c.is_internal
    query = select(*keys, func.sum(c.net)).join_from(invoice_lines, invoices).group_by(*keys)
    for service, is_internal, net in connection.execute(
        query.where(invoices.c.issue_date.between(issued.first, issued.last), NOT_ANNULLED)
    ):
        found[Income.of(Service(service)), bool(is_internal)] += net
    return found


def fallen_due(connection: Connection, span: Span) -> Decimal:
    query = select(func.sum(invoices.c.net), func.sum(invoices.c.vat))
    net, vat = connection.execute(
        query.where(invoices.c.due_date.between(span.first, span.last), NOT_ANNULLED)
    ).one()
    return (net or ZERO) + (vat or ZERO)
