"""The readers' routes."""

from dataclasses import replace

from zdroj.core.domain.errors import Refusal
from zdroj.core.domain.parties import TOWN_LIMIT
from zdroj.core.domain.text import checked_text
from zdroj.core.storage import routes as route_store
from zdroj.core.storage.database import Database
from zdroj.core.storage.routes import Route

__all__ = ["Route"]


def all_routes(db: Database) -> list[Route]:
    with db.read() as connection:
        return route_store.load_all(connection)


def save_route(db: Database, route: Route) -> None:
    route = replace(
        route,
        name=checked_text(route.name, "name", TOWN_LIMIT),
        reader=checked_text(route.reader, "reader", TOWN_LIMIT, required=False),
    )
    with db.write() as connection:
        if route_store.find(connection, route.name) not in (None, route.id):
            raise Refusal(f"Trasa „{route.name}” już istnieje.", "name")
        route_store.save(connection, route)


def remove_route(db: Database, route_id: int) -> None:
    with db.write() as connection:
        if any(route.id == route_id and route.points for route in route_store.load_all(connection)):
            raise Refusal("Na tej trasie są punkty poboru. Najpierw przenieś je na inną.")
        route_store.remove(connection, route_id)
