"""Average norms of use, from which a flat rate is made."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from zdroj.core.domain import polish
from zdroj.core.domain.money import total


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
