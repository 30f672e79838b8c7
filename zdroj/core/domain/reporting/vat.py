"""The VAT sales register, and the bands of rates that tax forms have fields for."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from zdroj.core.domain.common.money import Sum, added
from zdroj.core.domain.office.parties import Party


@dataclass(frozen=True, slots=True)
class VatRow:
    invoice_id: int
    number: str
    issue_date: date
    sold_on: date
    buyer: Party
    by_rate: dict[str, Sum]
    mark: str
    """The KSeF number, or OFF, BFK or DI."""

    @property
    def total(self) -> Sum:
        return added(self.by_rate.values())


def by_band(by_rate: Mapping[str, Sum]) -> dict[str, Sum]:
    """The forms have one field for 22 and 23%, and one for 7 and 8%."""
    bands: dict[str, Sum] = {}
    for rate, amount in by_rate.items():
        band = {"22": "23", "7": "8"}.get(rate, rate)
        bands[band] = bands.get(band, Sum()) + amount
    return bands
