"""Terms that only some tariffs have: cycles by contract, buildings, rainwater, declared use, discounts."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import checked_number
from zdroj.core.domain.common.periods import checked_cycle, checked_day, checked_span
from zdroj.core.domain.common.progress import Progress, silent
from zdroj.core.domain.common.text import checked_text
from zdroj.core.domain.register.points import DeclaredUse, Discount, FlatRate, Membership, Point
from zdroj.core.domain.tariffs.tariff import Service, Tariffs
from zdroj.core.services.billing.issuing import Issued
from zdroj.core.services.billing.repairing import Request, changing_point, repairing
from zdroj.core.services.billing.supply import check_first_day
from zdroj.core.services.register.register import store_building
from zdroj.core.services.tariffs.tariffs import read_tariffs
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.register import points as point_store
from zdroj.core.storage.register import special_terms


def set_cycle(db: Database, point_id: int, months: int | None) -> None:
    """None leaves it to the tariff group. Days not yet billed go to the next run of the new length."""
    with db.write() as connection:
        point_store.set_cycle(connection, point_id, months and checked_cycle(months))


def set_building(
    db: Database, point_id: int, building_id: int | None, request: Request | None = None
) -> list[Issued]:
    """From the building's next invoice on, the point's water is deducted from its main meter.

    With a request, a building that has deducted it by mistake gets its corrections.
    """
    with changing_point(db, point_id, request) as change:
        building = point_store.load(change.connection, building_id) if building_id else None
        store_building(change.connection, change.point, building, even_if_deducted=bool(request))
    return change.issued


def store_rainwater(
    connection: Connection,
    point: Point,
    rate: FlatRate,
    code: str,
    tariffs: Tariffs,
    request: Request | None = None,
) -> None:
    checked_number(rate.monthly, 3, "monthly")
    check_first_day(point, rate.starts_on, "starts_on", request)
    if code:
        code = tariffs.checked_code(Service.RAINWATER, code, Service.RAINWATER)
        point_store.put_membership(connection, point.id, Membership(Service.RAINWATER, rate.starts_on, code))
    elif rate.monthly:
        as_sewage = tariffs.nearest(rate.starts_on).tariff.rainwater_as_sewage
        if not point.group_on(Service.SEWAGE if as_sewage else Service.RAINWATER, rate.starts_on):
            needed = "ścieków" if as_sewage else "wód opadowych"
            raise Refusal(f"Wody opadowe można naliczać tylko w punkcie, który ma grupę {needed}.")
    point_store.put_flat_rate(connection, point.id, rate, rain=True)


def set_rainwater(
    db: Database, point_id: int, rate: FlatRate, code: str = "", request: Request | None = None
) -> list[Issued]:
    """`code` is the rainwater group, where the tariff has such groups."""
    with changing_point(db, point_id, request) as change:
        store_rainwater(change.connection, change.point, rate, code, read_tariffs(change.connection), request)
    return change.issued


def declare_use(db: Database, point_id: int, on: date, volume: Decimal, note: str = "") -> None:
    """It goes on the point's next invoice, at the price of its own day."""
    if not checked_number(volume, 3, "volume"):
        raise Refusal("Ilość musi być większa od zera.", "volume")
    note = checked_text(note, "note", 120, required=False)
    with db.write() as connection:
        point = point_store.load(connection, point_id)
        billed_on = max(checked_day(on, "on"), point.first_open_day)
        if not (point.contract_on(on) and point.contract_on(billed_on) and point.group_on(Service.WATER, on)):
            raise Refusal("W tym dniu punkt nie miał trwającej umowy na wodę.", "on")
        special_terms.add_declared(connection, point_id, DeclaredUse(on, volume, note, billed_on))


def remove_declared_use(db: Database, point_id: int, use: DeclaredUse) -> None:
    with db.write() as connection:
        if use.billed_on < point_store.load(connection, point_id).first_open_day:
            raise Refusal("Ten pobór jest już na fakturze. Zmienisz go korektą ilości.")
        special_terms.remove_declared(connection, use.id)


def grant_discount(
    db: Database, point_ids: Sequence[int], discount: Discount, request: Request, progress: Progress = silent
) -> list[Issued]:
    """Invoices for days that are billed already get their corrections in the same transaction."""
    span = checked_span(discount.span)
    if not 1 <= discount.percent <= 100:
        raise Refusal("Upust musi wynosić od 1 do 100%.", "percent")
    discount = replace(discount, reason=checked_text(discount.reason, "reason", 120))
    with repairing(db, request, if_needed=True) as repairer:
        repairer.snapshot.take(point_ids, span.first)
        for point in map(repairer.watch, dict.fromkeys(point_ids)):
            if other := next((each for each in point.discounts if each.span.overlap(span)), None):
                raise Refusal(
                    f"Punkt {point.place.number} ma już upust za dni {polish.days(other.span)}.", "first_day"
                )
            special_terms.add_discount(repairer.connection, point.id, discount)
        return repairer.repair(progress)


def withdraw_discount(
    db: Database, discount: Discount, request: Request, *, everywhere: bool
) -> list[Issued]:
    """With `everywhere`, from all the points that got the same one."""
    with repairing(db, request, if_needed=True) as repairer:
        withdrawn = {
            own.id: point.id
            for point in point_store.each(repairer.connection)
            for own in point.discounts
            if own.id == discount.id or (everywhere and replace(own, id=discount.id) == discount)
        }
        repairer.snapshot.take(withdrawn.values(), discount.span.first)
        for discount_id in withdrawn:
            special_terms.remove_discount(repairer.connection, discount_id)
        return repairer.repair()


def points_in_village(db: Database, village: str) -> list[int]:
    with db.read() as connection:
        return [point.id for point in point_store.each(connection) if point.place.village == village]
