"""Billing runs, and the warnings that the clerk has looked into before one."""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import Connection, delete, exists, select

from zdroj.core.domain.common.periods import Span
from zdroj.core.storage.rows import add_row
from zdroj.core.storage.schema import checked_warnings, runs, settlements


@dataclass(frozen=True, slots=True)
class IssuedRun:
    id: int
    period: Span
    issue_date: date


def add(connection: Connection, period: Span, issue_date: date) -> int:
    return add_row(
        connection, runs, period_first=period.first, period_last=period.last, issue_date=issue_date
    )


def in_force(connection: Connection) -> list[IssuedRun]:
    """Those of which anything has not been taken back, the latest first."""
    query = select(runs).where(exists().where(settlements.c.run_id == runs.c.id)).order_by(runs.c.id.desc())
    return [
        IssuedRun(row.id, Span(row.period_first, row.period_last), row.issue_date)
        for row in connection.execute(query)
    ]


def checked(connection: Connection, period: Span) -> set[tuple[int, str]]:
    """Each a point's id and the warning's words, which change with the reading."""
    c = checked_warnings.c
    rows = connection.execute(select(c.point_id, c.reason).where(c.period_last == period.last))
    return {(point_id, reason) for point_id, reason in rows}


def set_checked(connection: Connection, period: Span, point_id: int, reason: str, is_checked: bool) -> None:
    warning = {"point_id": point_id, "period_last": period.last, "reason": reason}
    connection.execute(delete(checked_warnings).filter_by(**warning))
    if is_checked:
        add_row(connection, checked_warnings, **warning)
