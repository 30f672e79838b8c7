"""The office's own price list, for one-off invoices."""

from datetime import date

from zdroj.core.domain.billing.sales import PriceItem
from zdroj.core.services.tariffs.tariffs import read_tariffs
from zdroj.core.storage import price_items as store
from zdroj.core.storage.database import Database


def price_list(db: Database) -> list[PriceItem]:
    with db.read() as connection:
        return store.price_list(connection)


def sale_items(db: Database, day: date) -> list[PriceItem]:
    """The office's own price list, and the one-off fees of the tariff in force."""
    with db.read() as connection:
        known, listed = read_tariffs(connection), store.price_list(connection)
    if known.in_force(day):
        tariff, year = known.year_on(day)
        listed += [
            PriceItem(f.name, "szt.", f.price_in(year), known.vat_rate(day)) for f in tariff.one_off_fees
        ]
    return listed


def save_price_item(db: Database, item: PriceItem) -> None:
    with db.write() as connection:
        store.put_price_item(connection, item.checked())


def remove_price_item(db: Database, item_id: int) -> None:
    with db.write() as connection:
        store.remove_price_item(connection, item_id)
