"""Meters whose legalisation has ended or soon will."""

from dataclasses import dataclass
from datetime import date

from zdroj.core.domain.meters import Meter
from zdroj.core.domain.parties import Customer
from zdroj.core.domain.points import Place, is_legalisation_due
from zdroj.core.domain.progress import Progress, silent
from zdroj.core.storage import customers as customer_store
from zdroj.core.storage import points as point_store
from zdroj.core.storage.database import Database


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
