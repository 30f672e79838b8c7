"""What decides which billing periods there are, and which is due."""

from datetime import date

from sqlalchemy import Connection, func, select

from zdroj.core.storage.schema import contracts, points, settlements


def contract_cycles(connection: Connection) -> set[int]:
    return {months for months in connection.scalars(select(points.c.cycle_months).distinct()) if months}


def median_first_day(connection: Connection) -> date | None:
    """When the register was taken over, whatever a few early or late contracts say."""
    days = list(connection.scalars(select(contracts.c.first_day).order_by(contracts.c.first_day)))
    return days[len(days) // 2] if days else None


def last_settled_day(connection: Connection) -> date | None:
    return connection.scalar(select(func.max(settlements.c.last_day)))


def last_run_day(connection: Connection) -> date | None:
    """The end of the latest period that was billed whole."""
    c = settlements.c
    return connection.scalar(
        select(c.last_day).where(c.last_day == c.period_last).order_by(c.last_day.desc()).limit(1)
    )
