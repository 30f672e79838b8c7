"""A tariff's prices year by year, with gross beside net."""

from dataclasses import dataclass
from decimal import Decimal

from zdroj.core.domain.common.money import gross_price
from zdroj.core.domain.tariffs.tariff import Group, Tariff

PUBLISHED_VAT_RATE = "8"


@dataclass(frozen=True, slots=True)
class PriceRow:
    group: Group
    tariff_year: int
    price_net: Decimal
    price_gross: Decimal
    fee_net: Decimal
    fee_gross: Decimal


def price_rows(tariff: Tariff, vat_rate: str = PUBLISHED_VAT_RATE) -> list[PriceRow]:
    return [
        PriceRow(group, year, price, gross_price(price, vat_rate), fee, gross_price(fee, vat_rate))
        for group in tariff.groups.values()
        for year, (price, fee) in enumerate(zip(group.prices, group.fees, strict=True), 1)
    ]
