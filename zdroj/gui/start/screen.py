"""The period's work as steps, and what else is waiting."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QPaintEvent, QShowEvent
from PySide6.QtWidgets import QFrame

from zdroj.core.domain.common import polish
from zdroj.gui.common.desk import Desk, Page
from zdroj.gui.common.operations import progress
from zdroj.gui.common.screen import Screen
from zdroj.gui.common.widgets import (
    STRETCH,
    Action,
    Notice,
    button,
    clear,
    column,
    label,
    panel,
    row,
    scrolling,
    set_role,
)
from zdroj.gui.start import shortcuts
from zdroj.gui.start.figures import Figures

if TYPE_CHECKING:
    from zdroj.core.services.reporting.key_figures import Receivables
    from zdroj.core.services.reporting.overview import Overview
    from zdroj.gui.start.routes import RouteList


class _StepCard(QFrame):
    def __init__(self, title: str, verb: str, action: Action) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._figure, self._about = label("…", "figure", wrap=False), label(role="muted")
        self._about.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._about.setMinimumHeight(40)
        self.button = button(verb, action)
        layout = column(label(title, "heading"), self._figure, self._about, self.button)
        layout.setContentsMargins(12, 12, 12, 12)
        self.setLayout(layout)

    def put(self, figure: str, about: str, is_next: bool) -> None:
        self._figure.setText(figure)
        self._about.setText(about)
        set_role(self.button, "primary" if is_next else "")


class StartScreen(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._steps = [
            _StepCard("1. Odczyty", "Wpisz odczyty", partial(self._go, 0, Page.READINGS)),
            _StepCard("2. Do sprawdzenia", "Sprawdź", partial(self._go, 1, Page.BILLING)),
            _StepCard("3. Do wystawienia", "Wystaw faktury", partial(self._go, 2, Page.BILLING)),
            _StepCard("4. Do wydruku", "Drukuj faktury…", partial(shortcuts.print_invoices, desk)),
            _StepCard("5. Raport", "Pokaż raport", partial(desk.go, Page.REPORT)),
        ]
        steps = row(*self._steps)
        for index in range(len(self._steps)):
            steps.setStretch(index, 1)
        ways_in = row(
            button(
                "Wczytaj kartotekę z arkusza…",
                partial(shortcuts.import_register, desk),
                primary=True,
            ),
            button(
                "Zapisz pusty arkusz do wypełnienia…",
                partial(shortcuts.save_template, desk),
            ),
            button("Przenieś dane ze starego programu", desk.moving_wanted.emit),
            button("Dodaj odbiorcę ręcznie…", partial(shortcuts.new_customer, desk)),
            STRETCH,
        )
        about = label(
            "Program nie zna jeszcze żadnego punktu poboru. Wczyta je z pliku CSV, XLSX, XLS, ODS lub DBF."
        )
        self._beginning = panel(column(label("Zacznij od kartoteki", "heading"), about, ways_in), "card", 12)
        self._beginning.hide()
        self._found: Overview | None = None
        self._routes: RouteList | None = None
        self._by_route, self._waiting = column(), column()
        self._figures = Figures()
        waiting = scrolling(
            panel(
                column(self._by_route, label("Inne sprawy", "heading"), self._waiting, self._figures, STRETCH)
            )
        )
        self._troubles = Notice()
        desk.health_changed.connect(self._show_troubles)
        self.lay_out([], self._troubles, self._beginning, steps, waiting, grow=waiting)
        self.setFocusProxy(self._steps[0].button)

    def showEvent(self, event: QShowEvent) -> None:
        """It loads once it is painted: a worker would hold up the window's first appearance."""

    def paintEvent(self, event: QPaintEvent) -> None:
        QTimer.singleShot(0, self, self._refresh_if_needed)

    def _go(self, step: int, page: Page) -> None:
        if self._found:
            from zdroj.core.services.reporting.overview import Step
            from zdroj.gui.start.routes import routes_for

            self.desk.narrow_to(routes_for(Step(step), self._found))
        self.desk.go(page)

    def _show_routes(self, found: "Overview") -> None:
        from zdroj.gui.start.routes import RouteList

        if self._routes is None:
            self._routes = RouteList(self.desk)
            self._by_route.addWidget(self._routes)
        self._routes.put_work(found)

    def _show_troubles(self) -> None:
        remedy = ("Sprawdź ponownie", self.desk.check_wanted.emit)
        self._troubles.say("\n".join(self.desk.troubles), "refusal", remedy)

    def refresh(self) -> None:
        desk = self.desk
        self.title.setText(f"Do zrobienia: {polish.period(desk.period)}")
        period, today = desk.period, desk.today

        def work() -> "Overview":
            from zdroj.core.services.reporting.overview import overview  # loads after the window is up

            return overview(desk.db, period, today, progress)

        self.load(work, self._show)

    def _show(self, found: "Overview") -> None:
        from zdroj.core.services.reporting.key_figures import receivables
        from zdroj.gui.start.notices import about_work

        run, number, next_step = found.run, polish.number, found.next_step
        self._found = found
        self._beginning.setVisible(not found.points)
        self._show_routes(found)
        steps = [
            (f"{number(found.read)} z {number(found.meters)}", f"Brakuje: {number(found.missing)}"),
            (
                number(found.doubts),
                f"Wstrzymane: {number(len(run.held))}\nNietypowe zużycie: {number(len(run.unchecked))}",
            ),
            (number(len(run.invoices)), f"Na {polish.money(run.total.gross)}"),
            (number(found.unprinted), f"Wystawione: {number(found.issued)}"),
            (polish.money(found.sales.gross), "Sprzedaż brutto"),
        ]
        for at, (step, (figure, about)) in enumerate(zip(self._steps, steps, strict=True)):
            step.put(figure, about, at == next_step)
        clear(self._waiting)
        for notice in about_work(self.desk, found):
            self._waiting.addWidget(notice)
        # After the steps, which need no accounts and so come sooner.
        self.load(partial(receivables, self.desk.db, self.desk.today, progress), self._show_receivables)

    def _show_receivables(self, found: "Receivables") -> None:
        from zdroj.gui.start.notices import about_money

        self._figures.put(found)
        for notice in about_money(self.desk, found):
            self._waiting.addWidget(notice)
        if not self._waiting.count():
            self._waiting.addWidget(Notice("Nic więcej nie czeka.", "note"))
