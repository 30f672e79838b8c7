"""Routes, and the order in which points are visited, numbered and printed."""

from dataclasses import dataclass

from sqlalchemy import Connection, delete, func, select, update

from zdroj.core.domain.common.text import sort_key
from zdroj.core.storage.rows import add_row
from zdroj.core.storage.schema import contracts, points, routes

ROUTE_ORDER = (routes.c.sort_key.nulls_last(), points.c.position.nulls_last(), points.c.sort_key)


@dataclass(frozen=True, slots=True)
class Route:
    name: str
    reader: str = ""
    points: int = 0
    id: int = 0
    read_month: int | None = None
    """Any one of the months in which it is read. None follows the calendar."""


def load_all(connection: Connection) -> list[Route]:
    query = (
        select(routes.c.name, routes.c.reader, func.count(points.c.id), routes.c.id, routes.c.read_month)
        .outerjoin_from(routes, points)
        .group_by(routes.c.id)
        .order_by(routes.c.sort_key)
    )
    return [Route(*row) for row in connection.execute(query)]


def any_point_without(connection: Connection) -> bool:
    query = select(points.c.id).join_from(points, contracts).where(points.c.route_id.is_(None))
    return connection.scalar(query.limit(1)) is not None


def find(connection: Connection, name: str) -> int | None:
    """Case makes no second route."""
    return connection.scalar(select(routes.c.id).where(routes.c.sort_key == sort_key(name)))


def save(connection: Connection, route: Route) -> int:
    values = {
        "name": route.name,
        "reader": route.reader,
        "read_month": route.read_month,
        "sort_key": sort_key(route.name),
    }
    if not route.id:
        return add_row(connection, routes, **values)
    connection.execute(update(routes).where(routes.c.id == route.id).values(values))
    return route.id


def remove(connection: Connection, route_id: int) -> None:
    connection.execute(delete(routes).where(routes.c.id == route_id))


def read_months(connection: Connection) -> dict[str, int | None]:
    """By the name of each route that has points, with "" for points without a route."""
    months = {route.name: route.read_month for route in load_all(connection) if route.points}
    return months | {"": None} if any_point_without(connection) or not months else months
