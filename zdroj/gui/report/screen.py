"""The quarterly report."""

from zdroj.core.domain.periods import quarter_of
from zdroj.core.services.quarterly import quarter_figures
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.operations import progress
from zdroj.gui.common.screen import Screen
from zdroj.gui.documents.reports import ReportView
from zdroj.reports.quarterly import quarterly_report
from zdroj.reports.table import Report


class ReportScreen(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, "Raport sprzedaży")
        self._view = ReportView(desk)
        self.lay_out(self._view.buttons(), self._view, grow=self._view)
        self.setFocusProxy(self._view)

    def refresh(self) -> None:
        db, quarter = self.desk.db, quarter_of(self.desk.period.last)
        self._view.report = None
        self.load(lambda: quarterly_report(quarter_figures(db, quarter, progress)), self._show)

    def _show(self, report: Report) -> None:
        self.title.setText(report.title)
        self._view.put(report)
