"""Commands for the readers' routes."""

from argparse import Namespace
from dataclasses import replace

from zdroj.cli.arguments import Commands
from zdroj.cli.output import Result
from zdroj.core.domain.common import polish
from zdroj.core.services.office.office import open_office
from zdroj.core.services.register import routes
from zdroj.core.services.register.routes import Route


def declare(commands: Commands) -> None:
    commands.group("route", "trasy odczytów")
    commands.add("route list", "wypisz trasy", _list)
    parser = commands.add("route set", "ustaw miesiące odczytu trasy", _set)
    parser.add_argument("name", metavar="TRASA", help="nazwa trasy")
    when = parser.add_mutually_exclusive_group(required=True)
    when.add_argument("--read-month", type=int, metavar="N", help="dowolny miesiąc jej odczytu, od 1 do 12")
    when.add_argument("--calendar", action="store_true", help="okresy według kalendarza")
    parser.add_argument("--reader", metavar="TEKST", help="inkasent")


def _json(route: Route) -> dict[str, object]:
    return {
        "route": route.name,
        "read_month": route.read_month,
        "reader": route.reader,
        "points": route.points,
    }


def _text(route: Route) -> str:
    month = (
        f"miesiąc odczytu: {polish.month_name(route.read_month)}" if route.read_month else "według kalendarza"
    )
    return f"{route.name}: {polish.count_points(route.points)}, {month}"


def _list(options: Namespace) -> Result:
    found = routes.all_routes(open_office(options.db))
    return Result([_json(route) for route in found], "\n".join(map(_text, found)) or "Nie ma jeszcze tras.")


def _set(options: Namespace) -> Result:
    db = open_office(options.db)
    known = routes.named(routes.all_routes(db), options.name)
    reader = known.reader if options.reader is None else options.reader
    routes.save_route(db, replace(known, read_month=options.read_month, reader=reader))
    saved = routes.named(routes.all_routes(db), known.name)
    return Result(_json(saved), _text(saved))
