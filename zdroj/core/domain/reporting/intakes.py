"""Where the water comes from, how much of it was pumped, and what each group uses it for."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from zdroj.core.domain.common.money import ZERO, rounded
from zdroj.core.domain.common.text import fold


@dataclass(frozen=True, slots=True)
class Intake:
    name: str
    villages: tuple[str, ...] = ()
    """Without any, it supplies all that no other intake does."""
    id: int = 0


@dataclass(frozen=True, slots=True)
class WaterBalance:
    """A quarter's water in m³: pumped, used and sold."""

    pumped: Decimal | None = None
    own_use: Decimal = ZERO
    households: Decimal = ZERO
    others: Decimal = ZERO

    @property
    def sold(self) -> Decimal:
        return self.households + self.others

    @property
    def lost(self) -> Decimal | None:
        """Unknown until both the pumping is entered and something is billed."""
        return None if self.pumped is None or not self.sold else self.pumped - self.own_use - self.sold

    @property
    def lost_percent(self) -> Decimal | None:
        return rounded(100 * self.lost / self.pumped, 1) if self.pumped and self.lost is not None else None


def intake_of(village: str, intakes: Sequence[Intake]) -> Intake | None:
    named = (each for each in intakes if village in each.villages)
    return next(named, None) or next((each for each in intakes if not each.villages), None)


def looks_like_households(description: str) -> bool:
    """A first guess at a tariff group's purpose, for the clerk to confirm."""
    return not re.search(
        r"pozostal|inne cele|produkc|przemysl|pozar|zdroje|gospodarcz|firm", fold(description)
    )
