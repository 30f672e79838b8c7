"""The price list of one-off services."""

from dataclasses import asdict

from sqlalchemy import Connection, delete, insert, select, update

from zdroj.core.domain.billing.invoice import Nature
from zdroj.core.domain.billing.sales import PriceItem
from zdroj.core.storage.schema import price_items


def price_list(connection: Connection) -> list[PriceItem]:
    rows = connection.execute(select(price_items).order_by(price_items.c.id))
    return [PriceItem(r.name, r.unit, r.price, r.vat_rate, r.exemption, r.id, Nature(r.nature)) for r in rows]


def put_price_item(connection: Connection, item: PriceItem) -> None:
    values = asdict(item)
    if item_id := values.pop("id"):
        connection.execute(update(price_items).where(price_items.c.id == item_id).values(values))
    else:
        connection.execute(insert(price_items).values(values))


def remove_price_item(connection: Connection, item_id: int) -> None:
    connection.execute(delete(price_items).where(price_items.c.id == item_id))
