"""The operator's tariffs and VAT rates."""

from datetime import date
from pathlib import Path

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import MOST_VAT
from zdroj.core.domain.common.periods import checked_day
from zdroj.core.domain.tariffs.tariff import DatedTariff, Tariff, Tariffs
from zdroj.core.exchange.files import write_bytes
from zdroj.core.exchange.tariffs.tariff_file import bundled_names, parse_tariff, read_tariff, tariff_text
from zdroj.core.storage import office as store
from zdroj.core.storage.billing import calendar as calendar_store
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
    return sorted({*tariffs.cycles(), *calendar_store.contract_cycles(connection)})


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


def set_vat_rate(db: Database, starts_on: date, percent: int) -> None:
    if not 0 <= percent <= MOST_VAT:
        raise Refusal(f"Stawka VAT musi wynosić od 0 do {MOST_VAT}%.", "percent")
    with db.write() as connection:
        store.put_vat_rate(connection, checked_day(starts_on, "starts_on"), str(percent))
