"""The operator's tariffs and VAT rates."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from zdroj.core.domain import polish
from zdroj.core.domain.errors import Refusal
from zdroj.core.domain.money import gross_price
from zdroj.core.domain.periods import checked_day
from zdroj.core.domain.tariff import DatedTariff, Group, Tariff, Tariffs
from zdroj.core.exchange.tariff_file import bundled_names, parse_tariff, read_tariff, tariff_text
from zdroj.core.storage import office as store
from zdroj.core.storage import points as point_store
from zdroj.core.storage import settlements as settlement_store
from zdroj.core.storage.database import Connection, Database

PUBLISHED_VAT_RATE = "8"


@dataclass(frozen=True, slots=True)
class PriceRow:
    group: Group
    tariff_year: int
    price_net: Decimal
    price_gross: Decimal
    fee_net: Decimal
    fee_gross: Decimal


def find_tariff(name_or_file: str) -> Tariff:
    return read_tariff(name_or_file)


def bundled_tariffs() -> dict[str, Tariff]:
    return {name: read_tariff(name) for name in bundled_names()}


def price_rows(tariff: Tariff, vat_rate: str = PUBLISHED_VAT_RATE) -> list[PriceRow]:
    return [
        PriceRow(group, year, price, gross_price(price, vat_rate), fee, gross_price(fee, vat_rate))
        for group in tariff.groups.values()
        for year, (price, fee) in enumerate(zip(group.prices, group.fees, strict=True), 1)
    ]


def read_tariffs(connection: Connection) -> Tariffs:
    dated = [
        DatedTariff(parse_tariff(text), starts_on, tariff_id)
        for tariff_id, starts_on, text in store.tariff_texts(connection)
    ]
    return Tariffs(dated, store.all_vat_rates(connection))


def get_tariffs(db: Database) -> Tariffs:
    with db.read() as connection:
        return read_tariffs(connection)


def store_tariff(connection: Connection, tariff: Tariff, starts_on: date) -> None:
    text = tariff_text(tariff)
    parse_tariff(text)  # one made in the window obeys the same rules as a file
    store.add_tariff(connection, checked_day(starts_on, "starts_on"), text)


def add_tariff(db: Database, tariff: Tariff, starts_on: date, *, replaces: int | None = None) -> list[str]:
    """Returns what the clerk should know about it. `replaces` withdraws one that was entered wrongly."""
    with db.write() as connection:
        changed_from = starts_on
        for entry in read_tariffs(connection).dated:
            if (entry.tariff, entry.starts_on) == (tariff, starts_on):
                return []
            if entry.id == replaces:
                store.withdraw_tariff(connection, entry.id)
                changed_from = min(starts_on, entry.starts_on)
            elif entry.starts_on == starts_on:
                raise Refusal(
                    f"Od {polish.day(starts_on)} obowiązuje już taryfa „{entry.tariff.name}”.", "starts_on"
                )
        store_tariff(connection, tariff, starts_on)
        return _notices(connection, tariff, changed_from)


def _notices(connection: Connection, tariff: Tariff, changed_from: date) -> list[str]:
    notices = []
    settled = settlement_store.last_settled_day(connection)
    if settled and changed_from <= settled:
        notices.append(
            f"Dni do {polish.day(settled)} są już rozliczone, a wystawione faktury się nie zmieniają. "
            "Jeśli mają złe ceny, użyj w oknie Faktury polecenia „Skoryguj cały okres”."
        )
    if missing := point_store.group_codes_in_use(connection) - set(tariff.groups):
        codes = ", ".join(sorted({code for _, code in missing}))
        notices.append(f"Ta taryfa nie ma grup: {codes}. Punkty z tych grup będą wstrzymane do zmiany grupy.")
    return notices


def set_vat_rate(db: Database, starts_on: date, percent: int) -> None:
    if not 0 <= percent <= 50:
        raise Refusal("Stawka VAT musi wynosić od 0 do 50%.", "percent")
    with db.write() as connection:
        store.put_vat_rate(connection, checked_day(starts_on, "starts_on"), str(percent))
