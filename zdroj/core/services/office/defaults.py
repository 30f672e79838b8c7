"""What a new office starts with: VAT and interest rates, norms and a price list."""

from zdroj import resources
from zdroj.core.domain.billing.sales import PriceItem
from zdroj.core.domain.tariffs.norms import Norm
from zdroj.core.storage import office, price_items
from zdroj.core.storage.database import Connection
from zdroj.core.storage.receivables import ledger


def store_defaults(connection: Connection) -> None:
    defaults = resources.defaults()
    for vat in defaults["vat_rates"]:
        office.put_vat_rate(connection, vat["starts_on"], vat["rate"])
    for starts_on, percent in defaults["reference_rates"]:
        ledger.put_reference_rate(connection, starts_on, percent)
    for norm in defaults["norms"]:
        office.put_norm(connection, Norm(**norm))
    for item in defaults["price_list"]:
        price_items.put_price_item(connection, PriceItem(price=None, **item))
