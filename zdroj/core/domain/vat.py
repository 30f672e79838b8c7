"""A row of the VAT sales register."""

from dataclasses import dataclass
from datetime import date

from zdroj.core.domain.invoice import Sum
from zdroj.core.domain.parties import Party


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
        return sum(self.by_rate.values(), Sum())
