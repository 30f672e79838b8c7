"""The days and readings that one settlement covers."""

from dataclasses import dataclass
from datetime import date

from zdroj.core.domain.periods import Span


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
    """The days of flat rate and standing fees."""
    meters: tuple[MeterRange, ...]
