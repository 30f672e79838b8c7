"""One change for many customers or points: for all of them, or for none."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.identifiers import checked_postcode
from zdroj.core.domain.common.periods import DAY, checked_day
from zdroj.core.domain.common.text import checked_text
from zdroj.core.domain.office.parties import ADDRESS_LIMIT, TOWN_LIMIT, Party
from zdroj.core.domain.register.points import Membership, Point
from zdroj.core.domain.register.streets import renamed
from zdroj.core.domain.tariffs.tariff import Service, checked_groups
from zdroj.core.services.register.register import store_customer, store_place
from zdroj.core.services.tariffs.tariffs import read_tariffs
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.register import customers as customer_store
from zdroj.core.storage.register import points as point_store


@dataclass(frozen=True, slots=True)
class Chosen:
    customer_ids: Sequence[int]
    point_ids: Sequence[int]


@dataclass(frozen=True, slots=True)
class Changed:
    whose: str
    was: str
    now: str


Edit = Callable[[Connection, Chosen], Iterator[Changed]]


def change_many(db: Database, chosen: Chosen, edit: Edit, *, dry_run: bool = False) -> list[Changed]:
    with db.write(dry_run=dry_run) as connection:
        if changed := list(edit(connection, chosen)):
            return changed
        raise Refusal("Na wybranej liście niczego by to nie zmieniło.")


def _points(connection: Connection, chosen: Chosen) -> list[Point]:
    return point_store.load_some(connection, list(dict.fromkeys(chosen.point_ids)))


def _name(point: Point) -> str:
    return f"Punkt {point.place.number}, {point.place.full_address}"


def _readdress(connection: Connection, chosen: Chosen, change: Callable[[Party], Party]) -> Iterator[Changed]:
    for customer in customer_store.load_some(connection, list(dict.fromkeys(chosen.customer_ids))).values():
        parties = (customer.party, customer.postal, customer.recipient)
        party, postal, recipient = change(customer.party), *(each and change(each) for each in parties[1:])
        if parties != (party, postal, recipient):
            store_customer(connection, replace(customer, party=party, postal=postal, recipient=recipient))
        for was, now in zip(parties, (party, postal, recipient), strict=True):
            if was and now and was != now:
                yield Changed(f"Odbiorca {customer.number}, {party.name}", was.full_address, now.full_address)


def street(old: str, new: str) -> Edit:
    """A customer's address changes only in a village where one of the chosen points has that street."""
    old, new = checked_text(old, "old", ADDRESS_LIMIT), checked_text(new, "new", ADDRESS_LIMIT)

    def edit(connection: Connection, chosen: Chosen) -> Iterator[Changed]:
        villages = set()
        for point in _points(connection, chosen):
            if (address := renamed(point.place.address, old, new)) != point.place.address:
                villages.add(point.place.village.casefold())
                store_place(connection, point.id, replace(point.place, address=address))
                yield Changed(_name(point), point.place.address, address)

        def change(party: Party) -> Party:
            is_there = (party.address.rpartition(", ")[0] or party.town).casefold() in villages
            return replace(party, address=renamed(party.address, old, new)) if is_there else party

        yield from _readdress(connection, chosen, change)

    return edit


def postcode(old: str, new: str, town: str = "") -> Edit:
    """Those who live elsewhere have another old postcode, and keep it."""
    old, new = checked_postcode(old, "old_postcode"), checked_postcode(new, "postcode")
    town = checked_text(town, "town", TOWN_LIMIT, required=False)

    def change(party: Party) -> Party:
        return replace(party, postcode=new, town=town or party.town) if party.postcode == old else party

    return lambda connection, chosen: _readdress(connection, chosen, change)


def route(name: str) -> Edit:
    name = checked_text(name, "route", TOWN_LIMIT, required=False)

    def edit(connection: Connection, chosen: Chosen) -> Iterator[Changed]:
        for point in _points(connection, chosen):
            if point.place.route.casefold() != name.casefold():
                store_place(connection, point.id, replace(point.place, route=name, position=None))
                yield Changed(_name(point), point.place.route or "bez trasy", name or "bez trasy")

    return edit


def group(service: Service, old: str, new: str, starts_on: date) -> Edit:
    """An empty `old` means those without the service. Billed days are refused."""
    checked_day(starts_on, "starts_on")

    def edit(connection: Connection, chosen: Chosen) -> Iterator[Changed]:
        tariffs = read_tariffs(connection)
        code = checked_groups(tariffs, {service: new})[service]
        for point in _points(connection, chosen):
            day = max(starts_on, point.contracts[0].first_day)
            is_in_group = point.group_on(service, day, tariffs) == old
            if point.contracts[-1].span.last < day or not is_in_group or code == old:
                continue
            if day < point.first_open_day:
                raise Refusal(
                    f"Punkt {point.place.number} "
                    f"jest rozliczony do {polish.day(point.first_open_day - DAY)}. "
                    "Podaj późniejszy dzień. Wstecz zmienia się grupę na karcie odbiorcy, z korektami.",
                    "starts_on",
                )
            point_store.put_membership(connection, point.id, Membership(service, day, code))
            yield Changed(_name(point), old or "brak", f"{code} od {polish.day(day)}")

    return edit
