"""What a program may call. docs/api.md describes it; any name added elsewhere is internal."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from pathlib import Path

from zdroj.core.domain.billing.invoice import Invoice
from zdroj.core.domain.billing.run import Run
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.periods import Span, parse_period
from zdroj.core.domain.office.parties import Operator, Party
from zdroj.core.domain.receivables.entries import Method
from zdroj.core.services.billing import undoing
from zdroj.core.services.billing.corrections import Request, cancel, correct_readings
from zdroj.core.services.billing.invoices import each_invoice, get_heading, of_period
from zdroj.core.services.billing.runs import issue_run, preview_run
from zdroj.core.services.billing.undoing import Undone
from zdroj.core.services.importing.import_bank import import_bank
from zdroj.core.services.importing.import_readings import import_readings
from zdroj.core.services.importing.import_register import import_register
from zdroj.core.services.office.office import Database, create_office, open_office
from zdroj.core.services.receivables import accounts, payments
from zdroj.core.services.receivables.accounts import balances
from zdroj.core.services.register.routes import route_names, selection_of
from zdroj.core.services.reporting import quarter_figures
from zdroj.core.services.tariffs.enactment import add_tariff
from zdroj.core.services.tariffs.tariffs import find_tariff
from zdroj.reports.billing.batch import save_batch
from zdroj.reports.common.report_files import save_report
from zdroj.reports.common.table import Report
from zdroj.reports.reporting.catalogue import REPORTS, report_from

__all__ = [
    "Database",
    "Invoice",
    "Method",
    "Operator",
    "Party",
    "Refusal",
    "Report",
    "Request",
    "Run",
    "Span",
    "add_tariff",
    "balances",
    "cancel",
    "correct_readings",
    "create_office",
    "find_tariff",
    "import_bank",
    "import_readings",
    "import_register",
    "invoices",
    "issue_run",
    "open_office",
    "parse_period",
    "pay",
    "preview_run",
    "print_invoices",
    "report",
    "save_report",
    "selection_of",
    "undo_run",
]


def invoices(db: Database, period: Span) -> list[Invoice]:
    """The period's invoices and corrections, in the order of their issue."""
    return list(each_invoice(db, sorted(heading.id for heading in of_period(db, period))))


def print_invoices(db: Database, period: Span, path: Path, today: date) -> list[str]:
    """Saves those that don't go by e-mail as one PDF. Returns notices about any that it had to leave out."""
    ids = [heading.id for heading in of_period(db, period) if not heading.by_email]
    return list(save_batch(db, ids, path, today).notices)


def undo_run(
    db: Database, period: Span, request: Request, *, routes: Sequence[str] = (), copies_sent: bool = False
) -> Undone:
    """The period's latest run, or those routes' part of it. `copies_sent` says that printouts have left."""
    return undoing.undo_run(db, period, request, route_names(db, routes), copies_sent=copies_sent)


def pay(
    db: Database, customer: str, amount: Decimal, on: date, *, method: Method = Method.CASH, invoice: str = ""
) -> Decimal:
    """The customer and the invoice go by their numbers. Returns the balance on that day."""
    customer_id = accounts.find_customer(db, customer).id
    invoice_id = get_heading(db, invoice).id if invoice else None
    return payments.pay(db, customer_id, amount, on, method, invoice_id).balance


def report(db: Database, name: str, quarter: Span) -> Report:
    """`name` is as in the command `zdroj report`."""
    if name not in REPORTS:
        raise Refusal(f"Nie ma raportu „{name}”. Do wyboru są: {', '.join(REPORTS)}.", "name")
    with quarter_figures.opened(db, quarter) as figures:
        return report_from(figures, name)
