"""Customers' accounts: their entries, their invoices as entries, and the rules of interest."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from sqlalchemy import ColumnElement, Connection, delete, func, insert, null, select, type_coerce, update

from zdroj.core.domain.common.periods import Span
from zdroj.core.domain.office.numbering import document_number
from zdroj.core.domain.receivables.entries import Entry, EntryKind, Method
from zdroj.core.domain.receivables.interest import InterestRules, Policy, Regime
from zdroj.core.storage import office as office_store
from zdroj.core.storage.billing.annulments import NOT_ANNULLED
from zdroj.core.storage.column_types import Money
from zdroj.core.storage.rows import add_row, add_rows, next_id, tuples
from zdroj.core.storage.schema import (
    counters,
    entries,
    interest_regimes,
    invoices,
    reference_rates,
    refund_requests,
)

_COLUMNS = entries.columns.keys()
_KINDS = {kind.value: kind for kind in EntryKind}
_METHODS: dict[str | None, Method | None] = {None: None, **{method.value: method for method in Method}}


def _load(connection: Connection, condition: ColumnElement[bool]) -> list[Entry]:
    return [
        Entry(
            kind=_KINDS[kind],
            on=on,
            amount=amount,
            customer_id=customer,
            id=key,
            due_on=due,
            invoice_id=invoice,
            number=number,
            reverses_id=reverses,
            method=_METHODS[method],
            note=note,
            transfer_id=transfer,
        )
        for key, customer, kind, on, amount, due, invoice, number, reverses, method, note, transfer in (
            tuples(connection, select(entries).where(condition).order_by(entries.c.id))
        )
    ]


def of_customers(connection: Connection, ids: Sequence[int]) -> dict[int, list[Entry]]:
    found: dict[int, list[Entry]] = defaultdict(list)
    c = invoices.c
    for kind, on, net, vat, customer, key, due, original, number in tuples(
        connection,
        select(
            c.kind, c.issue_date, c.net, c.vat, c.customer_id, c.id, c.due_date, c.original_id, c.number
        ).where(c.customer_id.in_(ids), NOT_ANNULLED),
    ):
        found[customer].append(
            Entry(
                kind=_KINDS[kind],
                on=on,
                amount=net + vat,
                customer_id=customer,
                id=key,
                due_on=due,
                invoice_id=original,
                number=number,
            )
        )
    for entry in _load(connection, entries.c.customer_id.in_(ids)):
        found[entry.customer_id].append(entry)
    return found


def in_brief(connection: Connection, ids: Sequence[int]) -> dict[int, list[Entry]]:
    """Only what decides a balance: no numbers, notes or methods."""
    found: dict[int, list[Entry]] = defaultdict(list)
    i, e = invoices.c, entries.c
    gross = type_coerce(i.net + i.vat, Money)
    documents = select(i.kind, i.issue_date, gross, i.customer_id, i.id, i.due_date, i.original_id, null())
    others = select(
        e.kind, e.entered_on, e.amount, e.customer_id, e.id, e.due_on, e.invoice_id, e.reverses_id
    )
    for query in (
        documents.where(i.customer_id.in_(ids), NOT_ANNULLED),
        others.where(e.customer_id.in_(ids)),
    ):
        for kind, on, amount, customer, key, due, invoice, reverses in tuples(connection, query):
            found[customer].append(
                Entry(
                    kind=_KINDS[kind],
                    on=on,
                    amount=amount,
                    customer_id=customer,
                    id=key,
                    due_on=due,
                    invoice_id=invoice,
                    number="",
                    reverses_id=reverses,
                )
            )
    return found


def entered_in(connection: Connection, span: Span) -> list[Entry]:
    """Without invoices."""
    return _load(connection, entries.c.entered_on.between(span.first, span.last))


def last_day(connection: Connection) -> date:
    return connection.scalar(select(func.max(entries.c.entered_on))) or date.min


def with_reversal(connection: Connection, entry_id: int) -> list[Entry]:
    return _load(connection, (entries.c.id == entry_id) | (entries.c.reverses_id == entry_id))


def is_not_reversed() -> ColumnElement[bool]:
    """Neither a reversal nor reversed."""
    reversals = entries.alias()
    return (
        entries.c.reverses_id.is_(None)
        & ~select(reversals).where(reversals.c.reverses_id == entries.c.id).exists()
    )


def unreversed_since(connection: Connection, day: date) -> list[Entry]:
    return _load(connection, (entries.c.entered_on >= day) & is_not_reversed())


def unreversed_of_transfer(connection: Connection, transfer_id: int) -> list[Entry]:
    return _load(connection, (entries.c.transfer_id == transfer_id) & is_not_reversed())


def opening_balance(connection: Connection, customer_id: int) -> Entry | None:
    is_opening = (entries.c.customer_id == customer_id) & (entries.c.kind == EntryKind.OPENING)
    return next(iter(_load(connection, is_opening & is_not_reversed())), None)


def add(connection: Connection, new: Sequence[Entry]) -> None:
    """Gives each its id."""
    rows: list[dict[str, Any]] = []
    for key, entry in enumerate(new, next_id(connection, entries)):
        entry.id = key
        rows.append({name: getattr(entry, "on" if name == "entered_on" else name) for name in _COLUMNS})
    add_rows(connection, entries, rows)


def next_number(connection: Connection, series: str, year: int) -> str:
    this = (counters.c.series == series, counters.c.year == year)
    if not connection.execute(update(counters).where(*this).values(last=counters.c.last + 1)).rowcount:
        connection.execute(insert(counters).values(series=series, year=year, last=1))
    return document_number(
        series, connection.execute(select(counters.c.last).where(*this)).scalar_one(), year
    )


def interest_rules(connection: Connection) -> InterestRules:
    rates = connection.execute(select(reference_rates.c.starts_on, reference_rates.c.percent))
    policies = office_store.setting(connection, "interest", list[Policy]) or []
    return InterestRules([(row.starts_on, row.percent) for row in rates], policies)


def put_reference_rate(connection: Connection, starts_on: date, percent: Decimal | None) -> None:
    connection.execute(delete(reference_rates).where(reference_rates.c.starts_on == starts_on))
    if percent is not None:
        add_row(connection, reference_rates, starts_on=starts_on, percent=percent)


def regimes(connection: Connection, ids: Sequence[int]) -> dict[int, list[tuple[date, Regime]]]:
    found = defaultdict(list)
    c = interest_regimes.c
    for row in connection.execute(
        select(interest_regimes).where(c.customer_id.in_(ids)).order_by(c.starts_on)
    ):
        found[row.customer_id].append((row.starts_on, Regime(row.regime)))
    return found


def put_regime(connection: Connection, customer_id: int, starts_on: date, regime: Regime) -> None:
    """It replaces those from its day on."""
    c = interest_regimes.c
    connection.execute(delete(interest_regimes).where(c.customer_id == customer_id, c.starts_on >= starts_on))
    add_row(connection, interest_regimes, customer_id=customer_id, starts_on=starts_on, regime=regime)


def add_refund_request(connection: Connection, customer_id: int, received_on: date) -> None:
    add_row(connection, refund_requests, customer_id=customer_id, received_on=received_on)


def unmet_refund_requests(connection: Connection) -> dict[int, date]:
    """By customer: the earliest request with no refund on or after its day."""
    c = refund_requests.c
    refunded = select(entries).where(
        entries.c.customer_id == c.customer_id,
        entries.c.kind == EntryKind.REFUND,
        entries.c.entered_on >= c.received_on,
        is_not_reversed(),
    )
    query = select(c.customer_id, func.min(c.received_on)).where(~refunded.exists()).group_by(c.customer_id)
    return {row[0]: row[1] for row in connection.execute(query)}
