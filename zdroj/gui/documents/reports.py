"""Reports and letters: on the screen, and their printouts with printing and saving."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QScrollArea, QWidget

from zdroj.core.domain.reporting.figure_sources import FigureSource
from zdroj.core.exchange.files import write_bytes
from zdroj.gui.common import dialogs
from zdroj.gui.common.chart import BarChart
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.lists import ListView, save_as
from zdroj.gui.common.widgets import STRETCH, button, clear, column, label, panel, row
from zdroj.gui.documents.preview import Preview
from zdroj.gui.documents.printing import print_through_dialog
from zdroj.reports.common.letter import Letter, letters_pdf
from zdroj.reports.common.report_files import report_pdf
from zdroj.reports.common.table import Report

_MOST_ROWS = 15


class ReportView(QScrollArea):
    def __init__(self, desk: Desk, opens: Callable[[FigureSource | None], object] | None = None) -> None:
        super().__init__()
        self._opens = opens
        self._desk, self._tables = desk, column()
        self.report: Report | None = None
        self.setWidgetResizable(True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.setWidget(panel(column(self._tables, STRETCH)))

    def put(self, report: Report) -> None:
        self.report = report
        clear(self._tables)
        self._tables.addWidget(label("\n".join(report.notes), "muted"))
        for table in report.tables:
            listed = ListView[FigureSource | None](self._desk, table.title, self._opens)
            listed.put(table, table.drills)
            listed.clearSelection()
            listed.fit_rows(_MOST_ROWS)
            self._tables.addWidget(label(table.title, "heading"))
            self._tables.addWidget(listed)
            charts = report.charts if table is report.tables[0] else ()
            for at in range(0, len(charts), 2):
                pair = [
                    column(label(c.title, "heading"), BarChart(c.title, c.bars)) for c in charts[at : at + 2]
                ]
                self._tables.addWidget(panel(row(*pair), "card", 10))

    def buttons(self) -> list[QWidget]:
        desk = self._desk

        def with_report(action: Callable[[Report], object]) -> Callable[[], object]:
            return lambda: self.report and action(self.report)

        return [
            button("Do Excela…", with_report(lambda report: save_as(desk, report, dialogs.XLSX))),
            button("Zapisz PDF…", with_report(lambda report: save_as(desk, report, dialogs.PDF))),
            button("Drukuj…", with_report(partial(preview_report, desk)), primary=True),
        ]


def show_report(desk: Desk, report: Report) -> None:
    dialog, view = dialogs.new(desk.window, report.title), ReportView(desk)
    view.put(report)
    dialogs.present(
        dialog, (920, 560), label(report.title, "title"), view, buttons=[STRETCH, *view.buttons()]
    )


def preview_report(desk: Desk, report: Report) -> None:
    def show(pdf: bytes) -> None:
        _show(desk, report.title, pdf, button("Do Excela…", partial(save_as, desk, report, dialogs.XLSX)))

    desk.fetch("Przygotowanie wydruku", partial(report_pdf, report), show)


def preview_letters(desk: Desk, title: str, letters: Sequence[Letter], *more: QWidget) -> None:
    work = partial(letters_pdf, letters, title)
    desk.fetch("Przygotowanie wydruku", work, lambda pdf: _show(desk, title, pdf, *more))


def _show(desk: Desk, title: str, pdf: bytes, *more: QWidget) -> None:
    dialog, preview = dialogs.new(desk.window, title), Preview()
    preview.put(pdf)
    saving = partial(desk.save_file, title, dialogs.PDF, partial(write_bytes, content=pdf))
    printing = partial(print_through_dialog, desk, title, lambda: [pdf], dialog.accept)
    buttons = [STRETCH, *more, button("Zapisz PDF…", saving), button("Drukuj…", printing, primary=True)]
    dialogs.present(dialog, (920, 900), preview, buttons=buttons)
