"""The terms of a point's supply: suspensions, groups and flat rates.

With a `Request`, a change may be dated in billed days, and returns the corrections that it issued.
"""

from collections.abc import Mapping
from datetime import date

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal, blaming
from zdroj.core.domain.common.money import checked_number
from zdroj.core.domain.common.periods import DAY, Span, checked_day
from zdroj.core.domain.register.meters import MeterKind
from zdroj.core.domain.register.new_readings import check_unbilled
from zdroj.core.domain.register.points import (
    FOREVER,
    FlatRate,
    Membership,
    Point,
    check_in_register,
    check_unsettled,
)
from zdroj.core.domain.tariffs.tariff import GROUPED, Service, checked_groups
from zdroj.core.services.billing.issuing import Issued
from zdroj.core.services.billing.repairing import Request, changing_point
from zdroj.core.services.register.handovers import Handover, forget_handover, move_handover, read_meters
from zdroj.core.services.tariffs.tariffs import read_tariffs
from zdroj.core.storage.database import Database
from zdroj.core.storage.register import points as point_store


def check_first_day(point: Point, first_day: date, field: str, request: Request | None) -> None:
    (check_in_register if request else check_unsettled)(point, first_day, field)


def suspend(db: Database, point_id: int, handover: Handover, request: Request | None = None) -> list[Issued]:
    """From the next day: no flat rate, standing fee or need of readings. Metered use is still billed."""
    with changing_point(db, point_id, request) as change:
        point = change.point
        point.running_contract()
        check_first_day(point, handover.on + DAY, "on", request)
        if any(suspension.last > handover.on for suspension in point.suspensions):
            raise Refusal("W tym czasie umowa jest już zawieszona.", "on")
        for meter in () if request else point.meters:
            check_unbilled(point, meter, handover.on + DAY)
        read_meters(change.connection, point, handover)
        point_store.add_suspension(change.connection, point_id, handover.on + DAY)
    return change.issued


def resume(db: Database, point_id: int, first_day: date, request: Request | None = None) -> list[Issued]:
    with changing_point(db, point_id, request) as change:
        if not change.point.suspension_on(FOREVER):
            raise Refusal("Ta umowa nie jest zawieszona.")
        check_first_day(change.point, first_day, "first_day", request)
        point_store.end_suspension(change.connection, point_id, first_day - DAY)
    return change.issued


def change_suspension(
    db: Database, point_id: int, old: Span, new: Span | None, request: Request
) -> list[Issued]:
    """None takes it back; one that lasts `FOREVER` has not been resumed. Its readings move with it."""
    with changing_point(db, point_id, request) as change:
        point, eve = change.point, old.first - DAY
        if old not in point.suspensions:
            raise Refusal("Ten punkt nie ma już takiego zawieszenia.")
        is_contracts = any(eve in (each.first_day - DAY, each.last_day) for each in point.contracts)
        if new:
            _check_suspension(point, old, new)
            with blaming("on"):
                move_handover(change.connection, point, eve, new.first - DAY, keep_old=is_contracts)
        elif not is_contracts:
            forget_handover(change.connection, point, eve)
        point_store.replace_suspension(change.connection, point_id, old, new)
    return change.issued


def _check_suspension(point: Point, old: Span, new: Span) -> None:
    check_in_register(point, new.first, "on")
    if new.last != FOREVER and checked_day(new.last, "first_day") < new.first:
        raise Refusal("Wznowienie musi wypadać co najmniej dwa dni po ostatnim dniu dostawy.", "first_day")
    for other in point.suspensions:
        if other != old and other.overlap(new):
            raise Refusal(f"Umowa jest też zawieszona od {polish.day(other.first)}, a te dni się nakładają.")


def change_groups(
    db: Database,
    point_id: int,
    starts_on: date,
    groups: Mapping[Service, str],
    request: Request | None = None,
) -> list[Issued]:
    """A service left out stops on that day."""
    with changing_point(db, point_id, request) as change:
        tariffs = read_tariffs(change.connection)
        groups = checked_groups(tariffs, groups)
        check_first_day(change.point, starts_on, "starts_on", request)
        for service in GROUPED:
            if (code := groups.get(service, "")) != change.point.group_on(service, starts_on, tariffs):
                point_store.put_membership(change.connection, point_id, Membership(service, starts_on, code))
    return change.issued


def set_flat_rate(
    db: Database, point_id: int, rate: FlatRate, request: Request | None = None
) -> list[Issued]:
    checked_number(rate.monthly, 3, "monthly")
    with changing_point(db, point_id, request) as change:
        check_first_day(change.point, rate.starts_on, "starts_on", request)
        mains = [
            meter for meter in change.point.meters if meter.kind is MeterKind.MAIN and not meter.removed_on
        ]
        if rate.monthly and any(rate.starts_on in meter.in_service for meter in mains):
            raise Refusal("Punkt z wodomierzem głównym nie może mieć ryczałtu. Najpierw zdemontuj wodomierz.")
        point_store.put_flat_rate(change.connection, point_id, rate)
    return change.issued
