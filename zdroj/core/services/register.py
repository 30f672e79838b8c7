"""Adding and editing customers, points and routes."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from zdroj.core.domain import polish
from zdroj.core.domain.errors import Refusal
from zdroj.core.domain.meters import MeterKind, ReadingKind
from zdroj.core.domain.money import checked_number
from zdroj.core.domain.parties import ADDRESS_LIMIT, NUMBER_LIMIT, TOWN_LIMIT, Customer
from zdroj.core.domain.periods import DAY, checked_day
from zdroj.core.domain.points import FlatRate, Membership, Place, Point
from zdroj.core.domain.progress import Progress, silent
from zdroj.core.domain.tariff import Service, Tariffs
from zdroj.core.domain.text import checked_text
from zdroj.core.services.meters import NewMeter, store_meter
from zdroj.core.services.tariffs import read_tariffs
from zdroj.core.storage import complaints as complaint_store
from zdroj.core.storage import customers as customer_store
from zdroj.core.storage import invoices as invoice_store
from zdroj.core.storage import ledger
from zdroj.core.storage import letters as letter_store
from zdroj.core.storage import points as point_store
from zdroj.core.storage import routes as route_store
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.invoices import Heading
from zdroj.core.storage.routes import Route

__all__ = ["Route"]


@dataclass(frozen=True, slots=True)
class NewPoint:
    place: Place
    groups: Mapping[Service, str]
    first_day: date
    meters: Sequence[NewMeter] = ()
    """With their values at the start of `first_day`."""
    flat_rate: Decimal | None = None
    taken_over: bool = False
    """Billed until the day before by another program, rather than newly connected."""


@dataclass(frozen=True, slots=True)
class RegisterRow:
    customer: Customer
    point_id: int | None = None
    place: Place | None = None
    groups: str = ""
    meters: str = ""
    state: str = ""


@dataclass(frozen=True, slots=True)
class Card:
    customer: Customer
    points: list[Point]
    invoices: list[Heading]


@dataclass(frozen=True, slots=True)
class Suggestions:
    """What a form for a new customer or point offers."""

    customer_number: str
    point_number: str
    routes: list[str]
    villages: list[str]


def register_rows(db: Database, today: date, progress: Progress = silent) -> list[RegisterRow]:
    """One row per contract, and one for a customer without any, by the customer's name."""
    with db.read() as connection:
        customers, tariffs = customer_store.load_all(connection), read_tariffs(connection)
        rows: dict[int, list[RegisterRow]] = {customer_id: [] for customer_id in customers}
        for point in point_store.each(connection, progress):
            for contract in point.contracts:
                day = min(max(today, contract.first_day), contract.span.last)
                meters = [meter.number for meter in point.meters if meter.stands_on(day)]
                meters += ["ryczałt"] if not meters and point.flat_rate_on(day) else []
                state = "zawieszona" if point.suspension_on(day) else ""
                if contract.last_day:
                    state = f"do {polish.day(contract.last_day)}"
                groups = ", ".join(point.groups_on(day, tariffs).values())
                rows[contract.customer_id].append(
                    RegisterRow(
                        customers[contract.customer_id],
                        point.id,
                        point.place,
                        groups,
                        ", ".join(meters),
                        state,
                    )
                )
    return [row for customer_id, own in rows.items() for row in own or [RegisterRow(customers[customer_id])]]


def get_card(db: Database, customer_id: int) -> Card:
    with db.read() as connection:
        return Card(
            customer_store.load(connection, customer_id),
            point_store.load_some(connection, customer_store.point_ids(connection, customer_id)),
            invoice_store.of_customer(connection, customer_id),
        )


def get_point(db: Database, point_id: int) -> Point:
    with db.read() as connection:
        return point_store.load(connection, point_id)


def all_customers(db: Database) -> list[Customer]:
    with db.read() as connection:
        return list(customer_store.load_all(connection).values())


def suggestions(db: Database) -> Suggestions:
    with db.read() as connection:
        return Suggestions(
            _next_number(customer_store.numbers(connection)),
            _next_number(point_store.numbers(connection)),
            [route.name for route in route_store.load_all(connection)],
            point_store.villages(connection),
        )


def _next_number(numbers: Iterable[str]) -> str:
    """One past the highest, with its prefix and its zeros: P49, 00049."""
    split = [
        (number[len(prefix) :], prefix)
        for number in numbers
        if (prefix := number.rstrip("0123456789")) != number
    ]
    digits, prefix = max(split, key=lambda pair: int(pair[0]), default=("00000", ""))
    return prefix + str(int(digits) + 1).zfill(len(digits))


def store_customer(connection: Connection, customer: Customer) -> int:
    customer = customer.checked()
    other = customer_store.by_number(connection, customer.number)
    if other and other.id != customer.id:
        raise Refusal(f"Numer {other.number} ma już odbiorca {other.party.name}.", "number")
    return customer_store.save(connection, customer)


def save_customer(db: Database, customer: Customer) -> int:
    """A customer without an id is added. Issued invoices keep their own copy of the old details."""
    with db.write() as connection:
        return store_customer(connection, customer)


def remove_customer(db: Database, customer_id: int) -> None:
    with db.write() as connection:
        if (
            customer_store.point_ids(connection, customer_id)
            or ledger.of_customers(connection, [customer_id])
            or letter_store.load_all(connection, customer_id)
            or any(complaint.customer_id == customer_id for complaint in complaint_store.load_all(connection))
        ):
            raise Refusal("Można usunąć tylko odbiorcę bez punktów poboru, faktur, wpłat, pism i reklamacji.")
        customer_store.remove(connection, customer_id)


def _checked_place(connection: Connection, place: Place, point_id: int = 0) -> Place:
    place = Place(
        checked_text(place.number, "number", NUMBER_LIMIT),
        checked_text(place.address, "address", ADDRESS_LIMIT),
        checked_text(place.village, "village", TOWN_LIMIT),
        checked_text(place.route, "route", TOWN_LIMIT, required=False),
        place.position,
    )
    if point_store.id_by_number(connection, place.number) not in (None, point_id):
        raise Refusal(f"Punkt o numerze {place.number} już istnieje.", "number")
    return place


def checked_groups(tariffs: Tariffs, groups: Mapping[Service, str]) -> dict[Service, str]:
    checked = {
        service: tariffs.checked_code(service, code, service) for service, code in groups.items() if code
    }
    if not checked:
        raise Refusal("Wybierz grupę taryfową dla wody, dla ścieków albo obie.", Service.WATER)
    if (water := checked.get(Service.WATER)) and tariffs.groups(Service.WATER)[water].deduction:
        raise Refusal(
            f"Grupa {water} jest dla wodomierzy odliczających, a nie dla całego punktu.", Service.WATER
        )
    return checked


def store_point(connection: Connection, customer_id: int, new: NewPoint, tariffs: Tariffs) -> int:
    place = _checked_place(connection, new.place)
    groups = checked_groups(tariffs, new.groups)
    first_day = checked_day(new.first_day, "first_day")
    if new.flat_rate and any(meter.kind is MeterKind.MAIN for meter in new.meters):
        raise Refusal("Punkt z wodomierzem głównym nie może mieć ryczałtu.", "flat_rate")
    point_id = point_store.save_place(connection, place)
    # A flat rate is billed by its own days, so the day after the last one billed is its true start.
    taken_over = new.taken_over and not new.flat_rate
    point_store.add_contract(connection, point_id, customer_id, first_day, taken_over=taken_over)
    for service, code in groups.items():
        point_store.add_membership(connection, point_id, Membership(service, first_day, code))
    if new.flat_rate:
        rate = FlatRate(first_day, checked_number(new.flat_rate, 3, "flat_rate"))
        point_store.put_flat_rate(connection, point_id, rate)
    kind = ReadingKind.OPENING if new.taken_over else ReadingKind.FITTING
    for meter in new.meters:
        store_meter(connection, point_id, meter, first_day - DAY, kind)
    return point_id


def add_point(db: Database, customer_id: int, new: NewPoint) -> int:
    with db.write() as connection:
        return store_point(connection, customer_id, new, read_tariffs(connection))


def store_building(connection: Connection, point: Point, building: Point | None) -> None:
    if point.building_id == (building.id if building else None):
        return
    if point.building_id:
        old = point_store.load(connection, point.building_id)
        if any(each.point.id == point.id and each.since < old.first_open_day for each in old.dwellings):
            raise Refusal(
                f"Ten lokal był już odliczany od budynku {old.place.number}. Jeśli przestał do niego "
                "należeć, zakończ umowę i dodaj nowy punkt.",
                "building",
            )
    if building is None:
        point_store.set_building(connection, point.id, None, None)
    elif building.id == point.id or building.building_id or point.dwellings:
        raise Refusal("Ten sam punkt nie może być zarazem budynkiem i lokalem.", "building")
    else:
        point_store.set_building(connection, point.id, building.id, building.first_open_day)


def edit_point(db: Database, point_id: int, place: Place) -> None:
    with db.write() as connection:
        point_store.save_place(connection, _checked_place(connection, place, point_id), point_id)


def remove_point(db: Database, point_id: int) -> None:
    """For one entered by mistake."""
    with db.write() as connection:
        point = point_store.load(connection, point_id)
        if point.settled_until or invoice_store.any_for_point(connection, point_id):
            raise Refusal("Ten punkt był już rozliczany, więc nie można go usunąć. Zakończ umowę.")
        if point.dwellings:
            raise Refusal("Do tego punktu są przypisane lokale. Najpierw je odłącz.")
        store_building(connection, point, None)
        point_store.remove(connection, point)


def routes(db: Database) -> list[Route]:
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
