"""Opening what stands behind a report's row."""

from functools import partial

from PySide6.QtWidgets import QDialog

from zdroj.core.domain.drill import Drill
from zdroj.core.services import books
from zdroj.gui.common import dialogs
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.lists import ListView
from zdroj.gui.common.widgets import STRETCH, button, column, row
from zdroj.gui.invoices.viewer import InvoiceViewer
from zdroj.reports.books.behind import documents_table, entries_table
from zdroj.reports.table import Table


def open_drill(desk: Desk, drill: Drill | None) -> None:
    if drill is None:
        return
    if drill.card:
        desk.open_card(*drill.card)
    elif drill.invoice_id:
        InvoiceViewer(desk, [drill.invoice_id])
    elif lines := drill.lines:
        is_one_unit = len(lines.services or ()) == 1
        desk.fetch(
            "Wczytywanie",
            lambda: documents_table(books.documents_behind(desk.db, lines), is_one_unit),
            partial(_show, desk),
        )
    else:
        desk.fetch(
            "Wczytywanie", lambda: entries_table(books.entries_behind(desk.db, drill)), partial(_show, desk)
        )


def _show(desk: Desk, table: Table) -> None:
    dialog = QDialog(dialogs.front(desk.window))
    dialog.setWindowTitle(table.title)
    listed = ListView[Drill | None](desk, table.title, partial(open_drill, desk))
    buttons = row(listed.filter_box(), STRETCH, listed.export_button(), button("Zamknij", dialog.reject))
    dialog.setLayout(column(listed, buttons, grow=listed))
    desk.card_wanted.connect(dialog.accept)
    dialogs.fit(dialog, 960, 600)
    dialogs.show(dialog)
    listed.put(table, table.drills)
    listed.setFocus()
