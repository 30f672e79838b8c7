"""Closed quarters. The latest standing one locks every day up to its last."""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import Connection, func, select, update

from zdroj.core.domain import polish
from zdroj.core.domain.errors import Refusal
from zdroj.core.domain.periods import DAY, Span, quarter_of
from zdroj.core.storage.rows import add_row, next_id
from zdroj.core.storage.schema import closings, invoices


@dataclass(frozen=True, slots=True)
class Closing:
    id: int
    quarter: Span
    closed_on: date
    last_invoice_id: int
    reopened_on: date | None
    reason: str


def first_open_day(connection: Connection) -> date:
    last = connection.scalar(select(func.max(closings.c.last_day)).where(closings.c.reopened_on.is_(None)))
    return last + DAY if last else date.min


def check_open(connection: Connection, day: date, field: str = "") -> None:
    if day < (first := first_open_day(connection)):
        raise Refusal(
            f"Zamknięto już {polish.period(quarter_of(first - DAY))}. Użyj daty od {polish.day(first)} "
            "albo otwórz kwartał ponownie w oknie Raporty.",
            field,
        )


def load_all(connection: Connection) -> list[Closing]:
    c = closings.c
    query = select(c.id, c.last_day, c.closed_on, c.last_invoice_id, c.reopened_on, c.reason).order_by(c.id)
    return [Closing(key, quarter_of(last), *rest) for key, last, *rest in connection.execute(query)]


def standing(connection: Connection, quarter: Span) -> Closing | None:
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
