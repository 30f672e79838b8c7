"""The quarterly report."""

from collections.abc import Callable
from functools import partial

from zdroj.core.domain.periods import quarter_of
from zdroj.core.services.quarterly import quarter_figures
from zdroj.gui.common import dialogs
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.lists import ListView, save_as
from zdroj.gui.common.operations import progress
from zdroj.gui.common.screen import Screen
from zdroj.gui.common.widgets import STRETCH, button, clear, column, label, panel, scrolling
from zdroj.gui.documents.reports import preview_report
from zdroj.reports.quarterly import quarterly_report
from zdroj.reports.table import Report

_MOST_ROWS = 15


class ReportScreen(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, "Raport sprzedaży")
        self._report: Report | None = None
        self._tables = column()
        buttons = [
            button("Do Excela…", self._with_report(lambda report: save_as(desk, report, dialogs.XLSX))),
            button("Zapisz PDF…", self._with_report(lambda report: save_as(desk, report, dialogs.PDF))),
            button("Drukuj…", self._with_report(partial(preview_report, desk)), primary=True),
        ]
        page = scrolling(panel(column(self._tables, STRETCH)))
        self.lay_out(buttons, page, grow=page)
        self.setFocusProxy(page)

    def _with_report(self, action: Callable[[Report], object]) -> Callable[[], object]:
        return lambda: self._report and action(self._report)

    def refresh(self) -> None:
        db, quarter = self.desk.db, quarter_of(self.desk.period.last)
        self._report = None
        self.load(lambda: quarterly_report(quarter_figures(db, quarter, progress)), self._show)

    def _show(self, report: Report) -> None:
        self._report = report
        self.title.setText(report.title)
        clear(self._tables)
        self._tables.addWidget(label("\n".join(report.notes), "muted"))
        for table in report.tables:
            listed = ListView[None](self.desk, table.title)
            listed.put(table)
            listed.fit_rows(_MOST_ROWS)
            self._tables.addWidget(label(table.title, "heading"))
            self._tables.addWidget(listed)
