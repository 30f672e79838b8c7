"""Intakes, and what each pumped by quarter."""

import json
from datetime import date
from decimal import Decimal

from sqlalchemy import Connection, delete, select, update

from zdroj.core.domain.reporting.intakes import Intake
from zdroj.core.storage.rows import add_row
from zdroj.core.storage.schema import intakes, pumpings

Pumping = tuple[Decimal, Decimal]
"""Pumped, and used by the network itself."""


def load_all(connection: Connection) -> list[Intake]:
    rows = connection.execute(select(intakes).order_by(intakes.c.id))
    return [Intake(row.name, tuple(json.loads(row.villages)), row.id) for row in rows]


def save(connection: Connection, intake: Intake) -> int:
    values = {"name": intake.name, "villages": json.dumps(intake.villages, ensure_ascii=False)}
    if not intake.id:
        return add_row(connection, intakes, **values)
    connection.execute(update(intakes).where(intakes.c.id == intake.id).values(values))
    return intake.id


def has_pumped(connection: Connection, intake_id: int) -> bool:
    return connection.scalar(select(pumpings.c.id).where(pumpings.c.intake_id == intake_id)) is not None


def remove(connection: Connection, intake_id: int) -> None:
    connection.execute(delete(intakes).where(intakes.c.id == intake_id))


def pumped_in(connection: Connection, first_day: date) -> dict[int, Pumping]:
    rows = connection.execute(select(pumpings).where(pumpings.c.first_day == first_day))
    return {row.intake_id: (row.pumped, row.own_use) for row in rows}


def put_pumping(connection: Connection, intake_id: int, first_day: date, pumping: Pumping | None) -> None:
    connection.execute(
        delete(pumpings).where(pumpings.c.intake_id == intake_id, pumpings.c.first_day == first_day)
    )
    if pumping:
        add_row(
            connection,
            pumpings,
            intake_id=intake_id,
            first_day=first_day,
            pumped=pumping[0],
            own_use=pumping[1],
        )
