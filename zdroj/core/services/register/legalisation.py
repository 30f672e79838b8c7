"""Meters whose legalisation has ended or soon will."""

from dataclasses import dataclass
from datetime import date

from zdroj.core.domain.common.progress import Progress, silent
from zdroj.core.domain.office.parties import Customer
from zdroj.core.domain.register.meters import Meter
from zdroj.core.domain.register.points import Place, is_legalisation_due
from zdroj.core.storage.database import Database
from zdroj.core.storage.register import customers as customer_store
from zdroj.core.storage.register import points as point_store


@dataclass(frozen=True, slots=True)
class DueMeter:
    meter: Meter
    point_id: int
    place: Place
    customer: Customer


def legalisation_due(db: Database, by: date, progress: Progress = silent) -> list[DueMeter]:
    """Meters in use whose legalisation ends by that day, the earliest first."""
    with db.read() as connection:
        customers = customer_store.load_all(connection)
        due = [
            DueMeter(meter, point.id, point.place, customers[point.contracts[-1].customer_id])
            for point in point_store.each(connection, progress)
            for meter in point.meters
            if is_legalisation_due(point, meter, by)
        ]
    return sorted(due, key=lambda each: each.meter.legalised_until or by)
