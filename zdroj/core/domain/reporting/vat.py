"""The VAT sales register, and the bands of rates that tax forms have fields for."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from zdroj.core.domain.common.money import EXEMPT, NOT_TAXED, ZERO, Sum, added, rounded
from zdroj.core.domain.office.parties import Party
from zdroj.core.domain.receivables.entries import Made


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
    taxed_on: date | None = None
    """A day of its VAT month, if not the issue date."""

    @property
    def tax_day(self) -> date:
        return self.taxed_on or self.issue_date

    @property
    def is_subsidy(self) -> bool:
        return not self.invoice_id

    @property
    def total(self) -> Sum:
        return added(self.by_rate.values())


@dataclass(frozen=True, slots=True)
class SubsidyReceipt:
    number: str
    on: date
    total: Sum
    """Below zero where some of it was given back."""
    vat_rate: str
    note: str = ""
    made: Made | None = None

    def as_row(self) -> VatRow:
        payer = Party("Dopłata gminy do ceny", "", "", "")
        return VatRow(0, self.number, self.on, self.on, payer, {self.vat_rate: self.total}, "DI")


def with_vat_inside(gross: Decimal, rate: str) -> Sum:
    vat = ZERO if rate in (EXEMPT, NOT_TAXED) else rounded(gross * int(rate) / (100 + int(rate)))
    return Sum(gross - vat, vat)


def by_band(by_rate: Mapping[str, Sum]) -> dict[str, Sum]:
    """The forms have one field for 22 and 23%, and one for 7 and 8%."""
    bands: dict[str, Sum] = {}
    for rate, amount in by_rate.items():
        band = {"22": "23", "7": "8"}.get(rate, rate)
        bands[band] = bands.get(band, Sum()) + amount
    return bands
