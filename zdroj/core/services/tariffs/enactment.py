"""Putting a tariff in force, and withdrawing one."""

from collections import Counter
from datetime import date

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.text import sort_key
from zdroj.core.domain.tariffs.tariff import GROUPED, Service, Tariff, Tariffs
from zdroj.core.domain.tariffs.tariff_changes import price_changes
from zdroj.core.services.tariffs.tariffs import read_tariffs, store_tariff
from zdroj.core.storage import office as store
from zdroj.core.storage.billing import calendar as calendar_store
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.register import points as point_store


def add_tariff(
    db: Database, tariff: Tariff, starts_on: date, *, replaces: int | None = None, dry_run: bool = False
) -> list[str]:
    """Returns what the clerk should know about it. `replaces` withdraws one that was entered wrongly."""
    with db.write(dry_run=dry_run) as connection:
        before = read_tariffs(connection)
        for entry in before.dated:
            if (entry.tariff, entry.starts_on) == (tariff, starts_on):
                return []
            if entry.id == replaces:
                store.withdraw_tariff(connection, entry.id)
            elif entry.starts_on == starts_on:
                raise Refusal(
                    f"Od {polish.day(starts_on)} obowiązuje już taryfa „{entry.tariff.name}”.", "starts_on"
                )
        store_tariff(connection, tariff, starts_on)
        return _notices(connection, before, starts_on)


def withdraw_tariff(db: Database, tariff_id: int, *, dry_run: bool = False) -> list[str]:
    """For one entered by mistake. Returns what the clerk should know."""
    with db.write(dry_run=dry_run) as connection:
        before = read_tariffs(connection)
        if len(before.dated) == 1:
            raise Refusal("Jedynej taryfy nie można wycofać. Popraw ją albo najpierw dodaj inną.")
        store.withdraw_tariff(connection, tariff_id)
        return _notices(connection, before, before.dated[-1].starts_on)


def _in_use(connection: Connection, tariffs: Tariffs, day: date) -> Counter[tuple[Service, str]]:
    return Counter(
        group
        for point in point_store.each(connection)
        if point.contracts[-1].span.last >= day
        for group in point.groups_on(day, tariffs).items()
    )


def groups_in_use(db: Database, day: date) -> dict[tuple[Service, str], int]:
    """How many points each group has on that day."""
    with db.read() as connection:
        counts = _in_use(connection, read_tariffs(connection), day)
    return dict(sorted(counts.items(), key=lambda item: (GROUPED.index(item[0][0]), sort_key(item[0][1]))))


def _notices(connection: Connection, before: Tariffs, starts_on: date) -> list[str]:
    notices, after = [], read_tariffs(connection)
    settled = calendar_store.last_settled_day(connection)
    if settled and (changes := price_changes(before, after, settled)):
        notices.append(
            f"Dni do {polish.day(settled)} są już rozliczone, a w tym czasie zmienia się: "
            f"{polish.some_of(changes, 6)} Wystawione faktury same się nie zmienią. "
            "Jeśli mają złe ceny, użyj w oknie Faktury polecenia „Skoryguj cały okres”."
        )
    known = after.nearest(starts_on).tariff.groups
    if missing := {code for _, code in _in_use(connection, after, starts_on).keys() - known}:
        notices.append(
            f"Ta taryfa nie ma grup: {polish.some_of(sorted(missing))} "
            "Punkty z tych grup będą wstrzymane do zmiany grupy."
        )
    return notices
