"""Closed quarters. The latest that has not been reopened locks every day up to its last.

Whatever dates a document or an entry asks first, through `storage/reporting/closings.py`.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.periods import DAY, Span, quarter_of


@dataclass(frozen=True, slots=True)
class Closing:
    id: int
    quarter: Span
    closed_on: date
    last_invoice_id: int
    reopened_on: date | None
    reason: str


def first_open_day(closings: Iterable[Closing]) -> date:
    return max((each.quarter.last + DAY for each in closings if not each.reopened_on), default=date.min)


def check_open(day: date, first_open: date, field: str = "") -> None:
    if day < first_open:
        raise Refusal(
            f"Zamknięto już {polish.period(quarter_of(first_open - DAY))}. "
            f"Użyj daty od {polish.day(first_open)} albo otwórz kwartał ponownie w oknie Raporty.",
            field,
        )
