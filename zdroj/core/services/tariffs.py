"""The operator's tariffs and VAT rates."""

from collections import Counter
from datetime import date
from pathlib import Path

from zdroj.core.domain import polish
from zdroj.core.domain.errors import Refusal
from zdroj.core.domain.money import MOST_VAT
from zdroj.core.domain.periods import checked_day
from zdroj.core.domain.tariff import GROUPED, DatedTariff, Service, Tariff, Tariffs
from zdroj.core.domain.tariff_changes import price_changes
from zdroj.core.domain.text import sort_key
from zdroj.core.exchange.files import write_bytes
from zdroj.core.exchange.tariff_file import bundled_names, parse_tariff, read_tariff, tariff_text
from zdroj.core.storage import office as store
from zdroj.core.storage import points as point_store
from zdroj.core.storage import settlements as settlement_store
from zdroj.core.storage.database import Connection, Database


def find_tariff(name_or_file: str) -> Tariff:
    return read_tariff(name_or_file)


def bundled_tariffs() -> dict[str, Tariff]:
    """The simplest first."""
    found = {name: read_tariff(name) for name in bundled_names()}
    return dict(sorted(found.items(), key=lambda item: len(item[1].groups)))


def read_tariffs(connection: Connection) -> Tariffs:
    dated = [
        DatedTariff(parse_tariff(text), starts_on, tariff_id)
        for tariff_id, starts_on, text in store.tariff_texts(connection)
    ]
    return Tariffs(dated, store.all_vat_rates(connection), store.all_subsidies(connection))


def read_cycles(connection: Connection, tariffs: Tariffs) -> list[int]:
    """The lengths of billing periods: the groups' and the contracts'."""
    return sorted({*tariffs.cycles(), *point_store.contract_cycles(connection)})


def get_tariffs(db: Database) -> Tariffs:
    with db.read() as connection:
        return read_tariffs(connection)


def store_tariff(connection: Connection, tariff: Tariff, starts_on: date) -> None:
    store.add_tariff(connection, checked_day(starts_on, "starts_on"), _checked_text(tariff))


def save_tariff_file(tariff: Tariff, path: Path) -> None:
    write_bytes(path, _checked_text(tariff).encode())


def _checked_text(tariff: Tariff) -> str:
    text = tariff_text(tariff)
    parse_tariff(text)  # one made in the window obeys the same rules as a file
    return text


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
    settled = settlement_store.last_settled_day(connection)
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


def set_vat_rate(db: Database, starts_on: date, percent: int) -> None:
    if not 0 <= percent <= MOST_VAT:
        raise Refusal(f"Stawka VAT musi wynosić od 0 do {MOST_VAT}%.", "percent")
    with db.write() as connection:
        store.put_vat_rate(connection, checked_day(starts_on, "starts_on"), str(percent))
