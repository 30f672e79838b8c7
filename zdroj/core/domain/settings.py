"""The office's own choices about numbers and deadlines."""

import re
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cache

from zdroj.core.domain.errors import Refusal
from zdroj.core.domain.identifiers import checked_prefix
from zdroj.core.domain.periods import DAY

LEAST_PAYMENT_DAYS, MOST_PAYMENT_DAYS = 14, 120


@dataclass(frozen=True, slots=True)
class Settings:
    invoice_series: str = "WOD"
    correction_series: str = "WODK"
    payment_days: int = 21
    skip_days_off: bool = True
    """Move a due date past a Saturday, Sunday or holiday."""
    account_prefix: str = ""
    """For mass payments: with it, each customer pays into an account of their own."""
    limitation_years: int = 3

    def due_date(self, issue_date: date) -> date:
        due = issue_date + timedelta(days=self.payment_days)
        return working_day_from(due) if self.skip_days_off else due

    def checked(self) -> "Settings":
        invoices = _checked_series(self.invoice_series, "invoice_series")
        corrections = _checked_series(self.correction_series, "correction_series")
        if invoices == corrections:
            raise Refusal("Korekty muszą mieć inną serię niż faktury.", "correction_series")
        if not LEAST_PAYMENT_DAYS <= self.payment_days <= MOST_PAYMENT_DAYS:
            raise Refusal(
                f"Termin płatności musi wynosić od {LEAST_PAYMENT_DAYS} do {MOST_PAYMENT_DAYS} dni.",
                "payment_days",
            )
        if not 1 <= self.limitation_years <= 10:
            raise Refusal("Okres przedawnienia musi wynosić od 1 do 10 lat.", "limitation_years")
        prefix = checked_prefix(self.account_prefix)
        return replace(self, invoice_series=invoices, correction_series=corrections, account_prefix=prefix)


def working_day_from(day: date) -> date:
    while day.weekday() >= 5 or day in _holidays(day.year):
        day += DAY
    return day


def document_number(series: str, sequence: int, year: int) -> str:
    return f"{series}/{sequence}/{year}"


def _checked_series(text: str, field: str) -> str:
    series = text.strip().upper()
    if not re.fullmatch(r"[A-Z][A-Z0-9-]{0,11}", series):
        raise Refusal("Seria to najwyżej 12 liter (bez polskich) i cyfr, z literą na początku.", field)
    return series


@cache
def _holidays(year: int) -> frozenset[date]:
    import holidays  # slow to load, and the window starts without it

    return frozenset(holidays.country_holidays("PL", years=year))
