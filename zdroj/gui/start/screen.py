"""The period's work as steps, and what else is waiting."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QPaintEvent, QShowEvent
from PySide6.QtWidgets import QFrame

from zdroj.core.domain import polish
from zdroj.core.domain.ksef import Status
from zdroj.core.domain.meters import LEGALISATION_MONTHS
from zdroj.gui.common.desk import Desk, Page
from zdroj.gui.common.late import late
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
from zdroj.gui.start.figures import Figures

if TYPE_CHECKING:
    from zdroj.core.services.overview import Overview, Receivables

_MOST_COMPLAINTS = 5


class _Step(QFrame):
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
            _Step("1. Odczyty", "Wpisz odczyty", partial(desk.go, Page.READINGS)),
            _Step("2. Do sprawdzenia", "Sprawdź", partial(desk.go, Page.BILLING)),
            _Step("3. Do wystawienia", "Wystaw faktury", partial(desk.go, Page.BILLING)),
            _Step("4. Do wydruku", "Drukuj faktury…", partial(late("invoices.batch:print_period"), desk)),
            _Step("5. Raport", "Pokaż raport", partial(desk.go, Page.REPORT)),
        ]
        steps = row(*self._steps)
        for index in range(len(self._steps)):
            steps.setStretch(index, 1)
        ways_in = row(
            button(
                "Wczytaj kartotekę z arkusza…",
                partial(late("importing.sheets:import_register_sheet"), desk),
                primary=True,
            ),
            button(
                "Zapisz pusty arkusz do wypełnienia…",
                partial(late("importing.sheets:save_register_template"), desk),
            ),
            button("Dodaj odbiorcę ręcznie…", partial(late("register.customers:add_customer"), desk)),
            STRETCH,
        )
        about = label(
            "Program nie zna jeszcze żadnego punktu poboru. Wczyta je z pliku CSV, XLSX, XLS lub ODS."
        )
        self._beginning = panel(column(label("Zacznij od kartoteki", "heading"), about, ways_in), "card", 12)
        self._beginning.hide()
        self._waiting = column()
        self._figures = Figures()
        waiting = scrolling(panel(column(self._waiting, self._figures, STRETCH)))
        self._troubles = Notice()
        desk.health_changed.connect(self._show_troubles)
        self.lay_out(
            [], self._troubles, self._beginning, steps, label("Inne sprawy", "heading"), waiting, grow=waiting
        )
        self.setFocusProxy(self._steps[0].button)

    def showEvent(self, event: QShowEvent) -> None:
        """It loads once it is painted: a worker would hold up the window's first appearance."""

    def paintEvent(self, event: QPaintEvent) -> None:
        QTimer.singleShot(0, self, self._refresh_if_needed)

    def _show_troubles(self) -> None:
        remedy = ("Sprawdź ponownie", self.desk.check_wanted.emit)
        self._troubles.say("\n".join(self.desk.troubles), "refusal", remedy)

    def refresh(self) -> None:
        desk = self.desk
        self.title.setText(f"Do zrobienia: {polish.period(desk.period)}")
        period, today = desk.period, desk.today

        def work() -> "Overview":
            from zdroj.core.services.overview import overview  # loads after the window is up

            return overview(desk.db, period, today, progress)

        self.load(work, self._show)

    def _show(self, found: "Overview") -> None:
        run, number = found.run, polish.number
        self._beginning.setVisible(not found.points)
        doubts = len(run.held) + len(run.warnings)
        missing = found.meters - found.read
        steps = [
            (f"{number(found.read)} z {number(found.meters)}", f"Brakuje: {number(missing)}"),
            (
                number(doubts),
                f"Wstrzymane: {number(len(run.held))}\nNietypowe zużycie: {number(len(run.warnings))}",
            ),
            (number(len(run.invoices)), f"Na {polish.money(run.total.gross)}"),
            (number(found.unprinted), f"Wystawione: {number(found.issued)}"),
            (polish.money(found.sales.gross), "Sprzedaż brutto"),
        ]
        # Printing what is issued comes before the stragglers.
        waiting = {
            3: found.unprinted > len(run.invoices),
            0: missing > len(run.invoices),
            1: doubts and run.drafts,
            2: run.drafts,
        }
        upcoming = next((at for at, is_due in waiting.items() if is_due), 4 if found.issued else 0)
        for at, (step, (figure, about)) in enumerate(zip(self._steps, steps, strict=True)):
            step.put(figure, about, at == upcoming and found.points > 0)
        clear(self._waiting)
        for notice in self._notices(found):
            self._waiting.addWidget(notice)
        from zdroj.core.services.overview import receivables

        # After the steps, which need no accounts and so come sooner.
        self.load(partial(receivables, self.desk.db, self.desk.today, progress), self._show_receivables)

    def _show_receivables(self, found: "Receivables") -> None:
        self._figures.put(found)
        for notice in self._money_notices(found):
            self._waiting.addWidget(notice)
        if not self._waiting.count():
            self._waiting.addWidget(Notice("Nic więcej nie czeka.", "note"))

    def _money_notices(self, found: "Receivables") -> Iterator[Notice]:
        desk, number = self.desk, polish.number
        arrears = ("Pokaż", partial(desk.go, Page.ARREARS))
        if found.waiting_transfers:
            text = f"Przelewy do wyjaśnienia: {number(found.waiting_transfers)}."
            yield Notice(text, "warning", ("Wyjaśnij", partial(desk.go, Page.PAYMENTS)))
        for customer, deadline, amount in found.refunds:
            text = (
                f"{customer.party.name} czeka na zwrot {polish.money(amount)}, "
                f"termin: {polish.day(deadline)}."
            )
            role = "refusal" if deadline < desk.today else "warning"
            yield Notice(
                text, role, ("Konto…", partial(late("payments.account:AccountDialog"), desk, customer))
            )
        if barred := [
            d.barred_after for d in found.debtors if d.barred_after and d.barred_after >= desk.today
        ]:
            text = (
                f"Dłużnicy, których należności przedawnią się po {polish.day(min(barred))}: "
                f"{number(len(barred))}."
            )
            yield Notice(text, "warning", arrears)
        if behind := sum(bool(each.plan and each.plan.behind) for each in found.debtors):
            yield Notice(f"Dłużnicy, którzy nie zapłacili raty: {number(behind)}.", "warning", arrears)
        if owing := sum(bool(each.overdue) for each in found.debtors):
            who = polish.count(owing, "odbiorcy", "odbiorców", "odbiorców")
            yield Notice(f"Zaległości u {who}: {polish.money(found.overdue)}.", "note", arrears)

    def _notices(self, found: "Overview") -> Iterator[Notice]:
        desk = self.desk
        if found.tariff_notice:
            yield Notice(found.tariff_notice, "warning", ("Taryfy", partial(desk.go, Page.SETTINGS)))
        dispatch = ("Pokaż", partial(desk.go, Page.DISPATCH))
        if owed := found.ksef_owed:
            due_on = min(each.deadline for each in owed if each.deadline)
            rejected = sum(each.filing.status is Status.REJECTED for each in owed)
            text = f"Dokumenty bez numeru KSeF: {polish.number(len(owed))}, termin: {polish.day(due_on)}."
            text += f" Odrzucone: {polish.number(rejected)}." if rejected else ""
            yield Notice(text, "refusal" if rejected or due_on < desk.today else "warning", dispatch)
        if found.mail_queued:
            yield Notice(
                f"Faktury do wysłania e-mailem: {polish.number(found.mail_queued)}.", "warning", dispatch
            )
        for period, points in found.other_periods.items():
            how_many = polish.count(points, "punkt", "punkty", "punktów")
            text = f"Na rozliczenie czeka też okres {polish.period(period)}: {how_many}."
            yield Notice(text, "warning", ("Przejdź", partial(desk.period_wanted.emit, period)))
        for each in found.exceedances:
            yield Notice(
                f"{each.customer.party.name}: przekroczenie w ściekach, próbka z {polish.day(each.since)}.",
                "note",
                (
                    "Wyniki…",
                    partial(late("register.samples:SamplesDialog"), desk, each.point_id, each.customer),
                ),
            )
        for complaint in found.complaints[:_MOST_COMPLAINTS]:
            is_late = complaint.is_late(desk.today)
            deadline = "termin odpowiedzi minął" if is_late else "odpowiedz do"
            yield Notice(
                f"Reklamacja, {complaint.customer_name}: {deadline} {polish.day(complaint.due_on)}.",
                "refusal" if is_late else "warning",
                ("Odpowiedz…", partial(late("complaints.forms:answer_complaint"), desk, complaint)),
            )
        if more := len(found.complaints[_MOST_COMPLAINTS:]):
            text = f"Inne reklamacje bez odpowiedzi: {polish.number(more)}."
            yield Notice(text, "warning", ("Pokaż", partial(desk.go, Page.COMPLAINTS)))
        if found.legalisation_due:
            yield Notice(
                f"Wodomierze, których legalizacja minęła lub minie w ciągu {LEGALISATION_MONTHS} miesięcy: "
                f"{polish.number(found.legalisation_due)}.",
                "note",
                ("Pokaż", partial(desk.go, Page.LEGALISATION)),
            )
