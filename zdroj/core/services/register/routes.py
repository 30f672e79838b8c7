"""The readers' routes."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from math import lcm

from zdroj.core.domain.billing.run import Selection
from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.periods import DAY, Span
from zdroj.core.domain.common.text import checked_text, sort_key
from zdroj.core.domain.office.parties import TOWN_LIMIT
from zdroj.core.domain.register.grouping import cycle_of
from zdroj.core.domain.register.points import Point
from zdroj.core.domain.register.schedule import (
    checked_month,
    closed_elsewhere,
    ends_with_reading,
    is_calendar_period,
    own_period,
)
from zdroj.core.services.tariffs.tariffs import read_cycles, read_tariffs
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.register import points as point_store
from zdroj.core.storage.register import routes as route_store
from zdroj.core.storage.register.routes import Route

__all__ = ["Route"]


def all_routes(db: Database) -> list[Route]:
    with db.read() as connection:
        return route_store.load_all(connection)


def names_in_use(db: Database) -> list[str]:
    with db.read() as connection:
        return list(route_store.read_months(connection))


def months_apart(db: Database) -> int:
    """After how many months a route's readings come round for every one of the office's cycles."""
    with db.read() as connection:
        return lcm(*read_cycles(connection, read_tariffs(connection)) or [3])


def save_route(db: Database, route: Route) -> None:
    route = replace(
        route,
        name=checked_text(route.name, "name", TOWN_LIMIT),
        reader=checked_text(route.reader, "reader", TOWN_LIMIT, required=False),
        read_month=None if route.read_month is None else checked_month(route.read_month),
    )
    with db.write() as connection:
        if route_store.find(connection, route.name) not in (None, route.id):
            raise Refusal(f"Trasa „{route.name}” już istnieje.", "name")
        _save(connection, route)


def _save(connection: Connection, route: Route) -> None:
    old = next((each for each in route_store.load_all(connection) if each.id == route.id), None)
    if old and old.read_month and old.read_month != route.read_month:
        points = [each for each in point_store.each(connection) if each.place.route == old.name]
        # Until the route has been billed, new months only mend wrong ones.
        if any(each.settled_until for each in points):
            _keep_days_billed_elsewhere(connection, points, old.read_month)
    route_store.save(connection, route)


def _keep_days_billed_elsewhere(connection: Connection, points: Sequence[Point], read_month: int) -> None:
    """A point taken over and not billed since still starts where its route's old period ended."""
    tariffs = read_tariffs(connection)
    for point in points:
        contract = point.contracts[0]
        cycle = cycle_of(point, contract.first_day, tariffs)
        if cycle and contract.taken_over and not (contract.past or contract.first_run_after):
            closed = closed_elsewhere(contract.first_day - DAY, cycle, read_month)
            point_store.save_contract(connection, replace(contract, first_run_after=closed.last))


def named(routes: Sequence[Route], name: str) -> Route:
    for route in routes:
        if sort_key(route.name) == sort_key(" ".join(name.split())):
            return route
    known = f" Są: {polish.some_of([route.name for route in routes])}" if routes else ""
    raise Refusal(f"Nie ma trasy „{name}”.{known}", "route")


def route_names(db: Database, names: Iterable[str]) -> frozenset[str] | None:
    """As the register spells them; None where no route is named."""
    routes = all_routes(db)
    return frozenset(named(routes, name).name for name in names) or None


def set_months(db: Database, months: Mapping[str, int | None]) -> None:
    """By the route's name. Nothing billed changes: its next invoices run from the last billed day."""
    with db.write() as connection:
        routes = route_store.load_all(connection)
        for name, month in months.items():
            read_month = None if month is None else checked_month(month)
            _save(connection, replace(named(routes, name), read_month=read_month))


def selection_of(db: Database, routes: Iterable[str], except_points: Iterable[str] = ()) -> Selection:
    ids = set()
    with db.read() as connection:
        for number in except_points:
            if (point_id := point_store.id_by_number(connection, number)) is None:
                raise Refusal(f"Nie ma punktu o numerze „{number}”.")
            ids.add(point_id)
    return Selection(route_names(db, routes), except_ids=frozenset(ids))


def narrowed(selection: Selection, routes: Sequence[Route], period: Span) -> Selection:
    """A period that is some routes' own, and not the calendar's, bills no others unless they are named."""
    own = frozenset(r.name for r in routes if r.read_month and ends_with_reading(period, r.read_month))
    is_theirs = own and selection.routes is None and not is_calendar_period(period)
    return replace(selection, routes=own) if is_theirs else selection


def notices_about(selection: Selection, routes: Sequence[Route], period: Span) -> Iterator[str]:
    for route in routes:
        is_named = route.name in (selection.routes or ())
        if is_named and route.read_month and not ends_with_reading(period, route.read_month):
            own = polish.period(own_period(period, route.read_month))
            yield f"Trasa {route.name} ma własne miesiące, więc ją pominięto. Jej okres to {own}."


def remove_route(db: Database, route_id: int) -> None:
    with db.write() as connection:
        if any(route.id == route_id and route.points for route in route_store.load_all(connection)):
            raise Refusal("Na tej trasie są punkty poboru. Najpierw przenieś je na inną.")
        route_store.remove(connection, route_id)
