"""When a document's VAT arises (art. 19a and 29a of the VAT act)."""

from datetime import date, timedelta

from zdroj.core.domain.billing.invoice import Invoice, Nature
from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal

_TO_INVOICE_CONSTRUCTION = timedelta(days=30)


def _day_for(nature: Nature, done_on: date, issue_date: date) -> date:
    if nature is Nature.SERVICE:
        return done_on
    return (
        min(issue_date, done_on + _TO_INVOICE_CONSTRUCTION) if nature is Nature.CONSTRUCTION else issue_date
    )


def of_invoice(invoice: Invoice) -> date:
    """Refuses lines whose VAT belongs to different months."""
    natures = {line.nature for line in invoice.lines} or {Nature.UTILITY}
    days = sorted(_day_for(each, invoice.period.last, invoice.issue_date) for each in natures)
    if days[0].replace(day=1) != days[-1].replace(day=1):
        raise Refusal(
            f"VAT z tych pozycji należy do różnych miesięcy ({polish.month_of(days[0])} i "
            f"{polish.month_of(days[-1])}). Wystaw na nie osobne faktury."
        )
    return days[0]


def is_raise(document: Invoice) -> bool:
    return document.correction is not None and not document.is_internal and document.total.gross > 0


def of_raise(arose_on: date | None, issue_date: date, invoice_taxed_on: date) -> date:
    """That of its cause, which for a mistake is the invoice's."""
    return max(min(arose_on, issue_date), invoice_taxed_on) if arose_on else invoice_taxed_on


def earlier_months_notice(documents: list[Invoice]) -> str:
    days = {
        each.taxed_on.replace(day=1)
        for each in documents
        if each.taxed_on and each.taxed_on < each.issue_date.replace(day=1)
    }
    if not days:
        return ""
    months = polish.some_of([polish.month_of(day) for day in sorted(days)])
    return (
        f"VAT należy do wcześniejszego miesiąca: {months} "
        "Jeśli JPK za ten czas już złożono, trzeba go złożyć ponownie: powiadom skarbnika."
    )
