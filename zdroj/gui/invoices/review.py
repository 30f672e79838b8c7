"""Nothing is issued unseen: a form's documents are first worked out on trial and shown."""

from collections.abc import Callable, Sequence
from functools import partial

from zdroj.core.domain.billing.invoice import Invoice
from zdroj.core.domain.billing.tax_days import earlier_months_notice
from zdroj.core.domain.common import polish
from zdroj.core.services.billing.corrections import Request
from zdroj.core.services.billing.runs import Issued, doubts_about
from zdroj.gui.common import dialogs
from zdroj.gui.common.forms import FormDialog
from zdroj.gui.common.lists import ListView
from zdroj.gui.common.widgets import Action, Notice, label
from zdroj.gui.documents.working import Working
from zdroj.gui.invoices.cause import Cause
from zdroj.gui.invoices.viewer import InvoiceViewer
from zdroj.reports.billing.invoice_tables import review_table

Issue = Callable[[bool], Callable[[], Sequence[Issued]]]
"""Given `dry_run`, reads the form and returns the work that issues its documents."""


def issue_after_review(
    form: FormDialog,
    issue: Issue,
    without_documents: str = "",
    verb: str = "Dalej",
    then: Action = lambda: None,
    cause: Cause | None = None,
) -> None:
    """Opens the form. `without_documents` asks about a change that needs none; empty, it is just saved."""

    def issued(documents: Sequence[Issued]) -> None:
        then()
        if documents:
            InvoiceViewer(form.desk, [key for key, _ in documents])

    def review(documents: Sequence[Issued]) -> None:
        agreed = partial(form.save, partial(issue, False), issued)
        if documents:
            _show(form, [invoice for _, invoice in documents], agreed, cause)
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
    cause, today = Cause(), form.desk.today
    issue_after_review(
        form,
        lambda dry_run: change(Request(reason, today, dry_run, cause.arose_on(dry_run))),
        verb=verb,
        cause=cause,
    )


def _show(form: FormDialog, invoices: Sequence[Invoice], agreed: Action, cause: Cause | None) -> None:
    working = Working()
    listed = ListView[Invoice](form.desk, "Dokumenty do wystawienia")
    listed.selectionModel().currentRowChanged.connect(listed.on_current(working.put))
    listed.put(review_table(invoices), invoices)
    listed.fit_rows(most=5)
    about = label("Wystawionego dokumentu nie można usunąć, a jedynie skorygować.", "muted")
    doubts = doubts_about(form.desk.db, invoices)
    warning = Notice("\n".join(doubts))
    refiling = Notice(earlier_months_notice(list(invoices)))
    question = cause.ask(invoices, refiling) if cause else []
    parts = label("Sprawdź przed wystawieniem", "title"), about, warning, *question, refiling, listed, working
    verb = f"Wystaw {polish.count_documents(len(invoices))}"
    dialogs.ask_to_review(
        dialogs.new(form, form.windowTitle()),
        (860, 640),
        verb,
        agreed,
        *parts,
        on_enter=not doubts,
        is_ready=(cause or Cause()).is_answered,
    )
