"""A tariff's prices as a table."""

from collections.abc import Sequence

from zdroj.core.services.tariffs import PriceRow
from zdroj.reports.table import Column, Kind, Table

_PRICES = (
    Column("Usługa", width=8),
    Column("Grupa", width=7),
    Column("Opis", width=34),
    Column("Rok taryfy", Kind.NUMBER, 9),
    Column("Netto za m³", Kind.AMOUNT, 11),
    Column("Brutto za m³", Kind.AMOUNT, 11),
)
_FEES = (Column("Abonament netto", Kind.AMOUNT, 14), Column("Abonament brutto", Kind.AMOUNT, 14))


def price_table(title: str, prices: Sequence[PriceRow]) -> Table:
    """A tariff without standing fees gets no columns for them."""
    columns = _PRICES + _FEES if any(row.fee_net for row in prices) else _PRICES
    rows = [
        (
            *(row.group.service.label, row.group.code, row.group.description, row.tariff_year),
            *(row.price_net, row.price_gross, row.fee_net, row.fee_gross),
        )[: len(columns)]
        for row in prices
    ]
    return Table(title, columns, rows)
