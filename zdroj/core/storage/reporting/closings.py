"""The record of closed quarters, with their saved reports."""

from datetime import date

from sqlalchemy import Connection, select, update

from zdroj.core.domain.common.periods import Span, quarter_of
from zdroj.core.domain.reporting import quarter_lock
from zdroj.core.domain.reporting.quarter_lock import Closing
from zdroj.core.storage.rows import add_row, next_id
from zdroj.core.storage.schema import closings, invoices


def first_open_day(connection: Connection) -> date:
    return quarter_lock.first_open_day(load_all(connection))


def check_open(connection: Connection, day: date, field: str = "") -> None:
    quarter_lock.check_open(day, first_open_day(connection), field)


def load_all(connection: Connection) -> list[Closing]:
    c = closings.c
    query = select(c.id, c.last_day, c.closed_on, c.last_invoice_id, c.reopened_on, c.reason).order_by(c.id)
    return [Closing(key, quarter_of(last), *rest) for key, last, *rest in connection.execute(query)]


def in_force(connection: Connection, quarter: Span) -> Closing | None:
    return next(
        (each for each in load_all(connection) if each.quarter == quarter and not each.reopened_on), None
    )


def add(connection: Connection, quarter: Span, on: date, reports: bytes) -> None:
    values = {"last_invoice_id": next_id(connection, invoices) - 1, "reports": reports, "reason": ""}
    add_row(connection, closings, last_day=quarter.last, closed_on=on, **values)


def reports(connection: Connection, closing_id: int) -> bytes:
    return connection.execute(select(closings.c.reports).where(closings.c.id == closing_id)).scalar_one()


def reopen(connection: Connection, closing_id: int, on: date, reason: str) -> None:
    connection.execute(
        update(closings).where(closings.c.id == closing_id).values(reopened_on=on, reason=reason)
    )
