"""Loading points whole, and recording their dated facts."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

from sqlalchemy import Connection, Row, Table, delete, func, select, update

from zdroj.core.domain.errors import Refusal
from zdroj.core.domain.periods import Span
from zdroj.core.domain.points import FOREVER, Contract, FlatRate, Membership, PastUse, Place, Point
from zdroj.core.domain.progress import Progress, silent
from zdroj.core.domain.tariff import Service
from zdroj.core.domain.text import fold, number_key, sort_key
from zdroj.core.storage import meters as meter_store
from zdroj.core.storage import routes as route_store
from zdroj.core.storage.rows import add_row, chunks
from zdroj.core.storage.schema import (
    contracts,
    flat_rates,
    memberships,
    points,
    routes,
    settled_meters,
    settlements,
    suspensions,
)


def each(connection: Connection, progress: Progress = silent) -> Iterator[Point]:
    """Every point in route order, a few hundred in memory at a time."""
    query = select(points.c.id).outerjoin_from(points, routes).order_by(*route_store.ROUTE_ORDER)
    ids = list(connection.scalars(query))
    done = 0
    for chunk in chunks(ids):
        for point in _load_chunk(connection, chunk):
            if done % 50 == 0:
                progress(done, len(ids))
            yield point
            done += 1


def load_some(connection: Connection, ids: Sequence[int]) -> list[Point]:
    return [point for chunk in chunks(ids) for point in _load_chunk(connection, chunk)]


def load(connection: Connection, point_id: int) -> Point:
    if found := load_some(connection, [point_id]):
        return found[0]
    raise Refusal("Nie ma takiego punktu poboru.")


def load_with_meter(connection: Connection, meter_id: int) -> Point:
    return load(connection, meter_store.point_id_of(connection, meter_id))


def id_by_number(connection: Connection, number: str) -> int | None:
    return connection.scalar(select(points.c.id).where(points.c.number_key == number_key(number)))


def numbers(connection: Connection) -> list[str]:
    return list(connection.scalars(select(points.c.number)))


def villages(connection: Connection) -> list[str]:
    return sorted(connection.scalars(select(points.c.village).distinct()), key=sort_key)


def group_codes_in_use(connection: Connection) -> set[tuple[Service, str]]:
    rows = connection.execute(select(memberships.c.service, memberships.c.code).distinct())
    return {(Service(service), code) for service, code in rows if code}


def _by_point(
    connection: Connection, table: Table, ids: Sequence[int], order: str
) -> dict[int, list[Row[Any]]]:
    grouped = defaultdict(list)
    for row in connection.execute(select(table).where(table.c.point_id.in_(ids)).order_by(table.c[order])):
        grouped[row.point_id].append(row)
    return grouped


def _load_contracts(connection: Connection, ids: Sequence[int]) -> dict[int, list[Contract]]:
    here = contracts.c.point_id.in_(ids)
    past: dict[int, list[PastUse]] = defaultdict(list)
    for contract_id, last_day, volume in connection.execute(
        select(settlements.c.contract_id, settlements.c.last_day, settlements.c.volume)
        .join_from(settlements, contracts)
        .where(here)
        .order_by(settlements.c.last_day)
    ):
        past[contract_id].append(PastUse(last_day, volume))
    billed_to: dict[int, dict[int, date]] = defaultdict(dict)
    for contract_id, meter_id, end_on in connection.execute(
        select(settlements.c.contract_id, settled_meters.c.meter_id, func.max(settled_meters.c.end_on))
        .select_from(settled_meters.join(settlements).join(contracts))
        .where(here)
        .group_by(settlements.c.contract_id, settled_meters.c.meter_id)
    ):
        billed_to[contract_id][meter_id] = end_on
    return {
        point_id: [
            Contract(
                r.id, r.customer_id, r.first_day, r.last_day, r.taken_over, tuple(past[r.id]), billed_to[r.id]
            )
            for r in rows
        ]
        for point_id, rows in _by_point(connection, contracts, ids, "first_day").items()
    }


def _load_chunk(connection: Connection, ids: Sequence[int]) -> list[Point]:
    query = (
        select(points, routes.c.name.label("route"))
        .outerjoin_from(points, routes)
        .where(points.c.id.in_(ids))
    )
    places = {
        row.id: Place(row.number, row.address, row.village, row.route or "", row.position)
        for row in connection.execute(query)
    }
    held = _load_contracts(connection, ids)
    groups = _by_point(connection, memberships, ids, "starts_on")
    flats = _by_point(connection, flat_rates, ids, "starts_on")
    pauses = _by_point(connection, suspensions, ids, "first_day")
    meters = meter_store.of_points(connection, ids)
    return [
        Point(
            point_id,
            places[point_id],
            tuple(held[point_id]),
            tuple(Membership(Service(row.service), row.starts_on, row.code) for row in groups[point_id]),
            tuple(meters[point_id]),
            tuple(FlatRate(row.starts_on, row.monthly, row.basis) for row in flats[point_id]),
            tuple(Span(row.first_day, row.last_day or FOREVER) for row in pauses[point_id]),
        )
        for point_id in ids
        if point_id in places
    ]


def save_place(connection: Connection, place: Place, point_id: int = 0) -> int:
    """A route that doesn't exist yet is made."""
    route_id = None
    if place.route:
        route_id = route_store.find(connection, place.route)
        route_id = route_id or route_store.save(connection, route_store.Route(place.route))
    values = {
        "number": place.number,
        "number_key": number_key(place.number),
        "address": place.address,
        "village": place.village,
        "route_id": route_id,
        "position": place.position,
        "search_key": fold(f"{place.number} {place.full_address}"),
        "sort_key": sort_key(f"{place.village} {place.address} {place.number}"),
    }
    if not point_id:
        return add_row(connection, points, **values)
    connection.execute(update(points).where(points.c.id == point_id).values(values))
    return point_id


def remove(connection: Connection, point: Point) -> None:
    """Only for a point that was never settled: the foreign keys refuse any other."""
    for meter in reversed(point.meters):
        meter_store.remove(connection, meter.id)
    for table in (contracts, memberships, flat_rates, suspensions):
        connection.execute(delete(table).where(table.c.point_id == point.id))
    connection.execute(delete(points).where(points.c.id == point.id))


def add_contract(
    connection: Connection, point_id: int, customer_id: int, first_day: date, *, taken_over: bool = False
) -> int:
    return add_row(
        connection,
        contracts,
        point_id=point_id,
        customer_id=customer_id,
        first_day=first_day,
        taken_over=taken_over,
    )


def end_contract(connection: Connection, contract_id: int, last_day: date) -> None:
    connection.execute(update(contracts).where(contracts.c.id == contract_id).values(last_day=last_day))


def add_membership(connection: Connection, point_id: int, membership: Membership) -> None:
    add_row(
        connection,
        memberships,
        point_id=point_id,
        service=membership.service,
        starts_on=membership.starts_on,
        code=membership.code,
    )


def put_membership(
    connection: Connection, point_id: int, membership: Membership, until: date | None = None
) -> None:
    """It replaces the changes recorded from its own day up to `until`."""
    replaced = memberships.c.starts_on.between(membership.starts_on, until or membership.starts_on)
    connection.execute(
        delete(memberships).where(
            memberships.c.point_id == point_id, memberships.c.service == membership.service, replaced
        )
    )
    add_membership(connection, point_id, membership)


def put_flat_rate(connection: Connection, point_id: int, rate: FlatRate) -> None:
    connection.execute(
        delete(flat_rates).where(flat_rates.c.point_id == point_id, flat_rates.c.starts_on == rate.starts_on)
    )
    add_row(
        connection,
        flat_rates,
        point_id=point_id,
        starts_on=rate.starts_on,
        monthly=rate.monthly,
        basis=rate.basis,
    )


def add_suspension(connection: Connection, point_id: int, first_day: date) -> None:
    add_row(connection, suspensions, point_id=point_id, first_day=first_day)


def end_suspension(connection: Connection, point_id: int, last_day: date) -> None:
    """One that ends before it began is dropped."""
    still_open = (suspensions.c.point_id == point_id, suspensions.c.last_day.is_(None))
    connection.execute(delete(suspensions).where(*still_open, suspensions.c.first_day > last_day))
    connection.execute(update(suspensions).where(*still_open).values(last_day=last_day))


def median_first_day(connection: Connection) -> date | None:
    """When the register was taken over, whatever a few early or late contracts say."""
    days = list(connection.scalars(select(contracts.c.first_day).order_by(contracts.c.first_day)))
    return days[len(days) // 2] if days else None
