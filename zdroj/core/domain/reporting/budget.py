"""The budget's headings of income, and the office's own codes for them."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from decimal import Decimal
from enum import StrEnum

from zdroj.core.domain.common.money import ZERO, rounded, total
from zdroj.core.domain.common.text import checked_text
from zdroj.core.domain.tariffs.tariff import Service


class Income(StrEnum):
    WATER = "Woda"
    SEWAGE = "Ścieki"
    OTHER = "Inne usługi"
    VAT = "VAT"

    @staticmethod
    def of(service: Service) -> "Income":
        if service in (Service.WATER, Service.WATER_FEE):
            return Income.WATER
        return Income.OTHER if service is Service.OTHER else Income.SEWAGE

    @property
    def services(self) -> tuple[Service, ...]:
        return tuple(each for each in Service if self in (Income.of(each), Income.VAT))


def divided(amount: Decimal, weights: Mapping[Income, Decimal]) -> dict[Income, Decimal]:
    """In proportion, and adding up to the grosz. What has no invoice behind it counts as water."""
    whole, running, given, shares = total(weights.values()), ZERO, ZERO, {}
    if not whole:
        return {Income.WATER: amount}
    for source, weight in weights.items():
        running += weight
        shares[source] = rounded(amount * running / whole) - given
        given += shares[source]
    return shares


@dataclass(frozen=True, slots=True)
class Bookkeeping:
    """The office's own budget classification and accounts. The defaults are the usual ones."""

    water: str = "400-40002-0830"
    sewage: str = "900-90001-0830"
    other: str = "400-40002-0830"
    interest: str = "400-40002-0920"
    receivables: str = "221"
    revenue: str = "720"
    vat: str = "225"
    bank: str = "130"
    cash: str = "101"
    write_offs: str = "761"
    interest_revenue: str = "750"
    court_costs: str = "400-40002-0630"
    other_costs: str = "400-40002-0640"
    costs_revenue: str = "760"
    allowances: str = "290"

    def checked(self) -> "Bookkeeping":
        return replace(
            self, **{f.name: checked_text(getattr(self, f.name), f.name, 40) for f in fields(self)}
        )
