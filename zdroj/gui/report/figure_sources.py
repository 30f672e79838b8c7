"""Opening what stands behind a report's row."""

from functools import partial

from zdroj.core.domain.reporting.figure_sources import FigureSource
from zdroj.gui.common import dialogs
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.lists import ListView
from zdroj.gui.common.operations import progress
from zdroj.gui.common.widgets import STRETCH
from zdroj.gui.invoices.corrections import open_invoice_by_id
from zdroj.reports.common.table import Table
from zdroj.reports.reporting.figure_sources import table_behind


def open_source(desk: Desk, drill: FigureSource | None) -> None:
    if drill is None:
        return
    if drill.card:
        desk.open_card(*drill.card)
    elif drill.invoice_id:
        open_invoice_by_id(desk, drill.invoice_id)
    else:
        desk.fetch("Wczytywanie", partial(table_behind, desk.db, drill, progress), partial(_show, desk))


def _show(desk: Desk, table: Table) -> None:
    dialog, listed = (
        dialogs.new(desk.window, table.title),
        ListView[FigureSource | None](desk, table.title, partial(open_source, desk)),
    )
    desk.card_wanted.connect(dialog.accept)
    dialogs.present(
        dialog, (960, 600), listed, buttons=[listed.filter_box(), STRETCH, listed.export_button()]
    )
    listed.put(table, table.drills)
    listed.setFocus()
