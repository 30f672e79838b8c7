"""The quarter's reports, and its closing."""

from functools import partial
from pathlib import Path

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.periods import Span, months_from, period_code, quarter_of
from zdroj.core.domain.reporting.intakes import Intake
from zdroj.core.services.reporting import closing, vat, water
from zdroj.gui.common import dialogs
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import ChoiceField
from zdroj.gui.common.operations import progress
from zdroj.gui.common.screen import Screen
from zdroj.gui.common.widgets import STRETCH, Choice, button, label, menu_button, row
from zdroj.gui.documents.reports import ReportView
from zdroj.gui.report import forms
from zdroj.gui.report.closing import close, reopen
from zdroj.gui.report.figure_sources import open_source
from zdroj.reports.common.table import Report
from zdroj.reports.reporting.catalogue import REPORTS, folder_for, quarter_report, save_all


class ReportScreen(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, "Raporty")
        self._view = ReportView(desk, partial(open_source, desk))
        self._which = ChoiceField([(title, name) for name, (title, _) in REPORTS.items()], "quarterly")
        self._which.setAccessibleName("Raport")
        self._which.setMinimumContentsLength(22)
        self._which.currentIndexChanged.connect(self.refresh)
        self._close = button("Zamknij kwartał…", lambda: close(desk, self._quarter))
        self._reopen = button("Otwórz kwartał ponownie…", lambda: reopen(desk, self._quarter))
        self._state = label(role="muted")
        top = row(
            self._which,
            menu_button("Dane do raportów", self._inputs),
            menu_button("Zapisz pliki", self._files),
            STRETCH,
            self._close,
            self._reopen,
        )
        self.lay_out(self._view.buttons(), top, self._view, self._state, grow=self._view)
        self.setFocusProxy(self._which)

    @property
    def _quarter(self) -> Span:
        return quarter_of(self.desk.period.last)

    def refresh(self) -> None:
        closings = [each for each in closing.history(self.desk.db) if each.quarter == self._quarter]
        is_closed = any(not each.reopened_on for each in closings)
        self._close.setVisible(not is_closed)
        self._reopen.setVisible(is_closed)
        reopened = [
            f"Otwarty ponownie {polish.day(c.reopened_on)}: {c.reason}" for c in closings if c.reopened_on
        ]
        self._state.setText("\n".join([*reopened, "Enter albo dwuklik na wierszu pokazuje dokumenty."]))
        self._view.report = None
        self.load(
            partial(quarter_report, self.desk.db, self._quarter, self._which.value(), progress), self._show
        )

    def _show(self, report: Report) -> None:
        self.title.setText(report.title)
        self._view.put(report)

    def _inputs(self) -> list[Choice]:
        desk = self.desk
        return [
            ("Wpisz wydobycie…", partial(forms.enter_pumping, desk, self._quarter)),
            *(
                (f"Ujęcie {each.name}…", partial(forms.edit_intake, desk, each))
                for each in water.intakes(desk.db)
            ),
            ("Dodaj ujęcie…", partial(forms.edit_intake, desk, Intake(""))),
            None,
            ("Cele zużycia…", partial(forms.edit_purposes, desk)),
            ("Klasyfikacja i konta…", partial(forms.edit_bookkeeping, desk)),
        ]

    def _files(self) -> list[Choice]:
        """JPK goes by issue date, so the months after the quarter are on offer too."""
        months = [months_from(self._quarter.first, 1).shifted(at) for at in range(7)]
        return [
            ("Wszystkie raporty…", partial(dialogs.choose_folder, self, "Folder na raporty", self._save_all)),
            None,
            *(
                (f"JPK: {polish.period(m)}…", partial(self._jpk, m))
                for m in months
                if m.first <= self.desk.today
            ),
        ]

    def _save_all(self, parent: Path) -> None:
        work = partial(save_all, self.desk.db, self._quarter, parent, progress)
        said = f"Raporty są w folderze {folder_for(self._quarter, parent)}"
        self.desk.fetch("Zapisywanie raportów", work, lambda _: self.desk.say(said))

    def _jpk(self, month: Span) -> None:
        desk, write = self.desk, partial(vat.export_jpk, self.desk.db, month, progress=progress)
        desk.save_file(
            f"JPK woda {period_code(month)}",
            dialogs.XML,
            write,
            lambda done: desk.warn(" ".join(done.warnings)),
        )
