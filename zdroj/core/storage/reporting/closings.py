"""The record of closed periods, with their saved reports."""

from datetime import date

from sqlalchemy import Connection, select, update

from zdroj.core.domain.common.periods import Span, quarter_of
from zdroj.core.domain.reporting import quarter_lock
from zdroj.core.domain.reporting.quarter_lock import Closing
from zdroj.core.storage.rows import add_row, next_id
from zdroj.core.storage.schema import closings, invoices


def not_reopened(connection: Connection, least_months: int = 1) -> list[Closing]:
    """Those not reopened. The last is the one that locks: the latest, and of those the longest."""
    kept = (
        each for each in load_all(connection) if not each.reopened_on and each.quarter.months >= least_months
    )
    return sorted(kept, key=lambda each: (each.quarter.last, each.quarter.days))


def first_open_day(connection: Connection, least_months: int = 1) -> date:
    return quarter_lock.first_open_day(not_reopened(connection, least_months))


def check_open(connection: Connection, day: date, field: str = "", least_months: int = 1) -> None:
    if closed := not_reopened(connection, least_months):
        quarter_lock.check_open(day, quarter_lock.first_open_day(closed), field, closed[-1].quarter)


def load_all(connection: Connection) -> list[Closing]:
    c = closings.c
    query = select(c.id, c.first_day, c.last_day, c.closed_on, c.last_invoice_id, c.reopened_on, c.reason)
    return [
        Closing(key, Span(first, last) if first else quarter_of(last), *rest)
        for key, first, last, *rest in connection.execute(query.order_by(c.id))
    ]


def in_force(connection: Connection, quarter: Span) -> Closing | None:
    return next(
        (each for each in load_all(connection) if each.quarter == quarter and not each.reopened_on), None
    )


def add(connection: Connection, quarter: Span, on: date, reports: bytes) -> None:
    values = {"last_invoice_id": next_id(connection, invoices) - 1, "reports": reports, "reason": ""}
    add_row(connection, closings, first_day=quarter.first, last_day=quarter.last, closed_on=on, **values)


def reports(connection: Connection, closing_id: int) -> bytes:
    return connection.execute(select(closings.c.reports).where(closings.c.id == closing_id)).scalar_one()


def reopen(connection: Connection, closing_id: int, on: date, reason: str) -> None:
    connection.execute(
        update(closings).where(closings.c.id == closing_id).values(reopened_on=on, reason=reason)
    )
