"""The days and readings that one settlement covers."""

from dataclasses import dataclass
from datetime import date

from zdroj.core.domain.common.periods import DAY, Span


@dataclass(frozen=True, slots=True)
class MeterRange:
    meter_id: int
    start: date
    end: date


@dataclass(frozen=True, slots=True)
class Scope:
    """What one settlement covers. Stored, it lets the same settlement be worked out again."""

    contract_id: int
    period: Span
    """The billing period, which sets the length of a standing fee."""
    days: Span
    """The days of flat rate and standing fees. A final invoice for water alone has none: they end the day
    before they begin."""
    meters: tuple[MeterRange, ...]

    @property
    def days_of_use(self) -> Span:
        """The days between its readings, or for a flat rate its own days."""
        if not self.meters:
            return self.days
        return Span(min(taken.start for taken in self.meters) + DAY, max(taken.end for taken in self.meters))

    @property
    def covered(self) -> Span:
        """What an invoice outside any run gives as its period."""
        return self.days if self.days.days else self.days_of_use
