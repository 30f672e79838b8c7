"""Changes to meters and points that may reach into billed days, each with the corrections it calls for."""

from contextlib import AbstractContextManager
from dataclasses import replace
from datetime import date
from decimal import Decimal

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.register.meters import MeterKind, Reading, ReadingKind
from zdroj.core.domain.tariffs.tariff import Service
from zdroj.core.services.billing.issuing import Issued
from zdroj.core.services.billing.repairing import PointChange, Request, changing_point, repairing
from zdroj.core.services.register.meters import (
    NewMeter,
    check_not_before_contract,
    checked_mark,
    checked_meter_number,
    store_meter,
    take_out,
)
from zdroj.core.services.register.register import check_removable, store_building
from zdroj.core.services.tariffs.tariffs import read_tariffs
from zdroj.core.storage.database import Database
from zdroj.core.storage.register import meters as meter_store
from zdroj.core.storage.register import points as point_store


def fit_with_corrections(
    db: Database, point_id: int, new: NewMeter, on: date, request: Request
) -> list[Issued]:
    """`fit_meter`, also on a day that is billed already."""
    with changing_point(db, point_id, request) as change:
        check_not_before_contract(change.point, on)
        store_meter(change.connection, point_id, new, on, ReadingKind.FITTING)
    return change.issued


def _changing_meter(
    db: Database, meter_id: int, request: Request | None
) -> AbstractContextManager[PointChange]:
    with db.read() as connection:
        return changing_point(db, meter_store.point_id_of(connection, meter_id), request)


def edit_meter(
    db: Database,
    meter_id: int,
    number: str,
    kind: MeterKind,
    legalised_until: date | None,
    group: str | None = None,
    request: Request | None = None,
    *,
    seal: str | None = None,
    diameter: str | None = None,
    radio: str | None = None,
) -> list[Issued]:
    """What is not given stays as it is. With a request, what is billed follows."""
    with _changing_meter(db, meter_id, request) as change:
        connection, point = change.connection, change.point
        meter = point.meter(meter_id)
        if not request and kind is not meter.kind and point.billed_to(meter) > date.min:
            raise Refusal("Ten wodomierz był już rozliczany, więc jego rodzaju nie można zmienić.", "kind")
        if group is not None:
            meter = replace(
                meter, group=group and read_tariffs(connection).checked_code(Service.WATER, group)
            )
        if seal is not None:
            meter = replace(meter, seal=checked_mark(seal, "seal"))
        if diameter is not None:
            meter = replace(meter, diameter=checked_mark(diameter, "diameter"))
        if radio is not None:
            meter = replace(meter, radio=checked_mark(radio, "radio"))
        if number != meter.number:
            number = checked_meter_number(connection, number, meter.fitted_on, meter_id)
        meter_store.save(
            connection, replace(meter, number=number, kind=kind, legalised_until=legalised_until)
        )
    return change.issued


def delete_meter(db: Database, meter_id: int, request: Request | None = None) -> list[Issued]:
    """For one entered by mistake. If it replaced another, the exchange is undone."""
    with _changing_meter(db, meter_id, request) as change:
        connection, point = change.connection, change.point
        meter = point.meter(meter_id)
        if point.billed_to(meter) > date.min or meter_store.was_tested(connection, meter_id):
            raise Refusal(
                "Ten wodomierz był już rozliczany lub badany, więc nie można go usunąć. Zdemontuj go."
            )
        if any(other.replaces_id == meter_id for other in point.meters):
            raise Refusal("Ten wodomierz został wymieniony. Najpierw usuń ten, który go zastąpił.")
        meter_store.remove(connection, meter_id)
        if meter.replaces_id:
            old = point.meter(meter.replaces_id)
            checked_meter_number(connection, old.number, meter.fitted_on, old.id)
            meter_store.save(connection, replace(old, removed_on=None))
            if old.readings[-1].kind is ReadingKind.REMOVAL and old.readings[-1].on > point.billed_to(old):
                meter_store.void_reading(connection, old.id, old.readings[-1].on)
    return change.issued


def remove_meter(
    db: Database,
    meter_id: int,
    on: date,
    value: Decimal,
    *,
    rolled_over: bool = False,
    request: Request | None = None,
) -> list[Issued]:
    with _changing_meter(db, meter_id, request) as change:
        last = Reading(on, value, ReadingKind.REMOVAL)
        take_out(change.connection, change.point, change.point.meter(meter_id), last, rolled_over)
    return change.issued


def take_back_point(db: Database, point_id: int, request: Request) -> list[Issued]:
    """For one entered by mistake. Whatever it has been billed is corrected to zero."""
    with repairing(db, request, if_needed=True) as repairer:
        connection, point = repairer.connection, repairer.watch(point_id)
        check_removable(connection, point)
        for billed in repairer.snapshot.billed[point_id]:
            repairer.release(repairer.snapshot.settled[billed.id])
        store_building(connection, point, None, even_if_deducted=True)
        repairer.repair()
        point_store.remove(connection, point)
        return repairer.issued
