"""Intakes, the purposes of tariff groups, and the water balance."""

from collections.abc import Mapping
from dataclasses import replace

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import ZERO, checked_number, total
from zdroj.core.domain.common.periods import Span, around, periods_over, quarter_of
from zdroj.core.domain.common.text import checked_text
from zdroj.core.domain.reporting.intakes import Intake, WaterBalance, intake_of, looks_like_households
from zdroj.core.domain.tariffs.tariff import SUPPLIED, Service
from zdroj.core.services.tariffs.tariffs import read_tariffs
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.office import put_setting, setting
from zdroj.core.storage.register import points as point_store
from zdroj.core.storage.reporting import intakes as store
from zdroj.core.storage.reporting import sales as sale_store
from zdroj.core.storage.reporting.closings import check_open
from zdroj.core.storage.reporting.intakes import Pumping

__all__ = ["Pumping"]

UNASSIGNED = "Bez ujęcia"
Purposes = dict[tuple[Service, str], tuple[str, bool]]
"""By service and group: its description, and whether it is for households."""


def intakes(db: Database) -> list[Intake]:
    with db.read() as connection:
        return store.load_all(connection)


def villages(db: Database) -> list[str]:
    with db.read() as connection:
        return point_store.villages(connection)


def save_intake(db: Database, intake: Intake) -> int:
    intake = replace(intake, name=checked_text(intake.name, "name", 60))
    with db.write() as connection:
        for other in (each for each in store.load_all(connection) if each.id != intake.id):
            if other.name == intake.name:
                raise Refusal("Jest już ujęcie o tej nazwie.", "name")
            if shared := set(other.villages) & set(intake.villages):
                raise Refusal(f"Miejscowość {min(shared)} zasila już ujęcie {other.name}.")
            if not (other.villages or intake.villages):
                raise Refusal(f"Zaznacz miejscowości: wszystkie pozostałe zasila już ujęcie {other.name}.")
        return store.save(connection, intake)


def remove_intake(db: Database, intake_id: int) -> None:
    with db.write() as connection:
        if store.has_pumped(connection, intake_id):
            raise Refusal("To ujęcie ma wpisane wydobycie, więc zostaje w raportach.")
        store.remove(connection, intake_id)


def pumped_in(db: Database, quarter: Span) -> dict[int, Pumping]:
    with db.read() as connection:
        return store.pumped_in(connection, quarter.first)


def save_pumping(db: Database, quarter: Span, figures: Mapping[int, Pumping | None]) -> None:
    with db.write() as connection:
        check_open(connection, quarter.last, least_months=3)
        for key, pumping in figures.items():
            if pumping and checked_number(pumping[1], 3, f"own{key}") > checked_number(
                pumping[0], 3, f"pumped{key}"
            ):
                raise Refusal("Zużycie własne nie może być większe niż wydobycie.", f"own{key}")
            store.put_pumping(connection, key, quarter.first, pumping)


def read_purposes(connection: Connection) -> Purposes:
    chosen = setting(connection, "households", dict[str, bool]) or {}
    return {
        (g.service, g.code): (
            g.description,
            chosen.get(f"{g.service}/{g.code}", looks_like_households(g.description)),
        )
        for dated in read_tariffs(connection).dated
        for g in dated.tariff.groups.values()
        if g.service in SUPPLIED
    }


def purposes(db: Database) -> Purposes:
    with db.read() as connection:
        return read_purposes(connection)


def save_purposes(db: Database, households: Mapping[tuple[Service, str], bool]) -> None:
    with db.write() as connection:
        put_setting(
            connection,
            "households",
            {f"{service}/{code}": is_it for (service, code), is_it in households.items()},
        )


def is_household(known: Purposes, service: Service, group: str) -> bool:
    return known.get((service, group), ("", False))[1]


def _pumped(connection: Connection, span: Span) -> dict[int, Pumping]:
    """It is entered by quarter, so it is known only for whole ones, and only if it is for each of them."""
    quarters = list(periods_over(span, quarter_of(span.first)))
    if around(quarters) != span:
        return {}
    each = [store.pumped_in(connection, quarter.first) for quarter in quarters]
    return {
        key: (total(some[key][0] for some in each), total(some[key][1] for some in each))
        for key in each[0]
        if all(key in some for some in each)
    }


def read_balances(connection: Connection, quarter: Span) -> dict[str, WaterBalance]:
    """By the intake's name."""
    known, pumped, uses = store.load_all(connection), _pumped(connection, quarter), read_purposes(connection)
    found = {each.name: WaterBalance(*pumped.get(each.id, (None, ZERO))) for each in known}
    for sale in sale_store.sales(connection, quarter):
        if sale.service is Service.WATER:
            name = intake.name if (intake := intake_of(sale.village, known)) else UNASSIGNED
            old = found.get(name, WaterBalance())
            if is_household(uses, sale.service, sale.group):
                found[name] = replace(old, households=old.households + sale.quantity)
            else:
                found[name] = replace(old, others=old.others + sale.quantity)
    return found


def whole_balance(balances: Mapping[str, WaterBalance]) -> WaterBalance:
    """Its pumping is unknown while that of any intake which sold water is."""
    some = balances.values()
    is_known = any(each.pumped is not None for each in some) and all(
        each.pumped is not None for name, each in balances.items() if each.sold and name != UNASSIGNED
    )
    return WaterBalance(
        total(each.pumped or ZERO for each in some) if is_known else None,
        *(total(getattr(each, name) for each in some) for name in ("own_use", "households", "others")),
    )
