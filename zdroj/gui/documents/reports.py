"""A report's printout: its preview, with printing and saving."""

from functools import partial

from PySide6.QtWidgets import QDialog

from zdroj.gui.common import dialogs
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.lists import save_as
from zdroj.gui.common.widgets import STRETCH, button, column, row
from zdroj.gui.documents.preview import Preview
from zdroj.gui.documents.printing import print_through_dialog
from zdroj.reports.report_files import report_pdf
from zdroj.reports.table import Report


def preview_report(desk: Desk, report: Report) -> None:
    desk.fetch("Przygotowanie wydruku", partial(report_pdf, report), partial(_show, desk, report))


def _show(desk: Desk, report: Report, pdf: bytes) -> None:
    dialog, preview = QDialog(dialogs.front(desk.window)), Preview()
    dialog.setWindowTitle(report.title)
    preview.put(pdf)
    printing = partial(print_through_dialog, desk, report.title, lambda: [pdf], dialog.accept)
    buttons = row(
        STRETCH,
        button("Do Excela…", partial(save_as, desk, report, dialogs.XLSX)),
        button("Zapisz PDF…", partial(save_as, desk, report, dialogs.PDF)),
        button("Drukuj…", printing, primary=True),
        button("Zamknij", dialog.reject),
    )
    dialog.setLayout(column(preview, buttons, grow=preview))
    dialogs.fit(dialog, 920, 900)
    dialogs.show(dialog)
