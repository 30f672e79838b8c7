"""Nothing is issued unseen: a form's documents are first worked out on trial and shown."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QDialog

from zdroj.core.domain import polish
from zdroj.core.domain.invoice import Invoice, Sum
from zdroj.core.services.billing import Issued
from zdroj.core.services.corrections import Request
from zdroj.gui.common import dialogs
from zdroj.gui.common.forms import FormDialog
from zdroj.gui.common.lists import ListView
from zdroj.gui.common.widgets import STRETCH, Action, button, column, label, row
from zdroj.gui.documents.working import Working
from zdroj.gui.invoices.viewer import InvoiceViewer
from zdroj.reports.invoice_tables import SUM_COLUMNS, sum_cells
from zdroj.reports.table import Column, Row, Table

Issue = Callable[[bool], Callable[[], Sequence[Issued]]]
"""Given `dry_run`, reads the form and returns the work that issues its documents."""


def issue_after_review(
    form: FormDialog, issue: Issue, without_documents: str = "", verb: str = "Dalej"
) -> None:
    """Opens the form. `without_documents` asks about a change that needs none; empty, it is just saved."""

    def issued(documents: Sequence[Issued]) -> None:
        if documents:
            InvoiceViewer(form.desk, [key for key, _ in documents])

    def review(documents: Sequence[Issued]) -> None:
        agreed = partial(form.save, partial(issue, False), issued)
        if documents:
            _show(form, [invoice for _, invoice in documents], agreed)
        elif without_documents:
            dialogs.confirm(form, without_documents, "Zapisz", agreed)
        else:
            agreed()

    form.offer(verb, partial(form.attempt, partial(issue, True), review), primary=True)
    form.start()


def save_with_corrections(
    form: FormDialog,
    reason: str,
    change: Callable[[Request], Callable[[], Sequence[Issued]]],
    verb: str = "Zapisz",
) -> None:
    """For a fact that may reach into billed days: their corrections, if any, are shown first."""
    issue_after_review(form, lambda dry_run: change(Request(reason, form.desk.today, dry_run)), verb=verb)


def _table(invoices: Sequence[Invoice]) -> Table:
    columns = (Column("Dokument", width=26), Column("Nabywca", width=28), *SUM_COLUMNS)
    rows: list[Row] = [
        (
            f"Korekta do {each.correction.original_number}" if each.correction else "Faktura",
            each.buyer.party.name,
            *sum_cells(each.total),
        )
        for each in invoices
    ]
    total = ("Razem", None, *sum_cells(sum((each.total for each in invoices), Sum())))
    return Table("Do wystawienia", columns, rows, total if len(rows) > 1 else None)


def _show(form: FormDialog, invoices: Sequence[Invoice], agreed: Action) -> None:
    dialog, working = QDialog(form), Working()
    dialog.setWindowTitle(form.windowTitle())
    listed = ListView[Invoice](form.desk, "Dokumenty do wystawienia")
    listed.selectionModel().currentRowChanged.connect(listed.on_current(working.put))
    listed.put(_table(invoices), invoices)
    listed.fit_rows(most=5)
    how_many = polish.count(len(invoices), "dokument", "dokumenty", "dokumentów")
    go = button(f"Wystaw {how_many}", dialog.accept, primary=True)
    dialog.setLayout(
        column(
            label("Sprawdź przed wystawieniem", "title"),
            label("Wystawionego dokumentu nie można usunąć, a jedynie skorygować.", "muted"),
            listed,
            working,
            row(STRETCH, go, button("Wróć", dialog.reject)),
            grow=working,
        )
    )
    go.setDefault(True)
    go.setFocus()
    dialog.accepted.connect(agreed)
    dialogs.fit(dialog, 860, 640)
    dialogs.show(dialog)
