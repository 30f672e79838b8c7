"""The office's own choices about numbers and deadlines."""

from dataclasses import dataclass, replace
from datetime import date

from zdroj.core.domain.common import deadlines
from zdroj.core.domain.common.errors import Refusal, blaming
from zdroj.core.domain.common.identifiers import checked_account, checked_prefix
from zdroj.core.domain.office.numbering import checked_series, highest_in, number_in

LEAST_PAYMENT_DAYS, MOST_PAYMENT_DAYS = 14, 120
MOST_POSTING_DAYS = 30
_ANY_DAY = date(2026, 10, 1)


@dataclass(frozen=True, slots=True)
class Settings:
    invoice_series: str = "WOD"
    correction_series: str = "WODK"
    payment_days: int = 21
    skip_days_off: bool = True
    """Print a due date as the law moves it, past a Saturday, Sunday or holiday. Interest does anyway."""
    account_prefix: str = ""
    """For mass payments: with it, each customer pays into an account of their own."""
    limitation_years: int = 2
    """After which a debt stays out of a consumer's demand: two or three, as the office's lawyer says."""
    posting_days: int = 0
    """From issuing an invoice to sending it."""
    note_series: str = "WODN"
    """Of internal notes and their corrections."""
    seller_is_gmina: bool | None = None
    """Then the council's subsidy bears no VAT. None until the clerk has said."""
    other_accounts: tuple[str, ...] = ()
    """The office's, beside the one on its invoices: such as that for VAT."""

    @property
    def days_to_pay(self) -> int:
        """From issue; never fewer than 14 after sending (§ 17 of the tariff regulation)."""
        return max(self.payment_days, self.posting_days + LEAST_PAYMENT_DAYS)

    def due_date(self, issue_date: date, sent_on: date | None = None) -> date:
        """`sent_on` is the day of sending, where it is known to be later than usual."""
        after_sending = ((sent_on or issue_date) - issue_date).days + LEAST_PAYMENT_DAYS
        days = max(self.days_to_pay, after_sending)
        return deadlines.due_date(issue_date, days, skip_days_off=self.skip_days_off)

    def checked(self) -> "Settings":
        invoices = checked_series(self.invoice_series, "invoice_series")
        corrections = checked_series(self.correction_series, "correction_series")
        if highest_in(invoices, _ANY_DAY.year, [number_in(corrections, 1, _ANY_DAY)]):
            raise Refusal("Korekty muszą mieć inną serię niż faktury.", "correction_series")
        notes = checked_series(self.note_series, "note_series")
        if any(
            highest_in(each, _ANY_DAY.year, [number_in(notes, 1, _ANY_DAY)])
            for each in (invoices, corrections)
        ):
            raise Refusal(f"Serię {notes} mają noty wewnętrzne. Każda seria musi być inna.", "note_series")
        if not LEAST_PAYMENT_DAYS <= self.payment_days <= MOST_PAYMENT_DAYS:
            raise Refusal(
                f"Termin płatności musi wynosić od {LEAST_PAYMENT_DAYS} do {MOST_PAYMENT_DAYS} dni.",
                "payment_days",
            )
        if not 0 <= self.posting_days <= MOST_POSTING_DAYS:
            raise Refusal(f"Na wysyłkę można przeznaczyć do {MOST_POSTING_DAYS} dni.", "posting_days")
        if not 1 <= self.limitation_years <= 10:
            raise Refusal("Okres przedawnienia musi wynosić od 1 do 10 lat.", "limitation_years")
        prefix = checked_prefix(self.account_prefix)
        with blaming("other_accounts"):
            others = tuple(map(checked_account, self.other_accounts))
        return replace(
            self,
            invoice_series=invoices,
            correction_series=corrections,
            note_series=notes,
            account_prefix=prefix,
            other_accounts=others,
        )


def checked_sending_day(sent_on: date, issue_date: date) -> date:
    if not 0 <= (sent_on - issue_date).days <= MOST_POSTING_DAYS:
        raise Refusal(
            f"Dzień wysyłki musi wypadać od daty wystawienia do {MOST_POSTING_DAYS} dni po niej.", "sent_on"
        )
    return sent_on
