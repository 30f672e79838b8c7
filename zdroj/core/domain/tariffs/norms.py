"""Average norms of use, and rainfall, from which monthly quantities are made."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.money import rounded, total


@dataclass(frozen=True, slots=True)
class Norm:
    name: str
    unit: str
    monthly: Decimal
    monthly_on_sewer: Decimal

    def per_month(self, on_sewer: bool) -> Decimal:
        return self.monthly_on_sewer if on_sewer else self.monthly


def flat_rate_by_norms(counts: Sequence[tuple[Norm, int]], on_sewer: bool) -> tuple[Decimal, str]:
    """m³ a month, and the working that the invoice prints."""
    monthly = total(norm.per_month(on_sewer) * count for norm, count in counts)
    working = "; ".join(
        f"{count} {norm.unit} × {polish.volume(norm.per_month(on_sewer))} ({norm.name})"
        for norm, count in counts
    )
    return monthly, working


def rain_by_area(area: Decimal, rainfall: Decimal, percent: Decimal = Decimal(100)) -> tuple[Decimal, str]:
    """m³ a month from m², the year's rainfall in mm and the share that runs off; and the working."""
    monthly = rounded(area * rainfall * percent / (1000 * 100 * 12))
    runoff = f" × spływ {polish.number(percent)}%" if percent != 100 else ""
    return monthly, f"{polish.number(area)} m² × opad {polish.number(rainfall)} mm rocznie{runoff} / 12"
