"""The office's own choices about numbers and deadlines."""

from dataclasses import dataclass, replace
from datetime import date

from zdroj.core.domain.common import deadlines
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.identifiers import checked_prefix
from zdroj.core.domain.office.numbering import checked_series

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
        return deadlines.due_date(issue_date, self.payment_days, skip_days_off=self.skip_days_off)

    def checked(self) -> "Settings":
        invoices = checked_series(self.invoice_series, "invoice_series")
        corrections = checked_series(self.correction_series, "correction_series")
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
