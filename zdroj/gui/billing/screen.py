"""A run's preview, and the button that issues it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QAbstractItemView, QWidget

from zdroj.core.domain.billing.invoice import Invoice
from zdroj.core.domain.billing.run import Draft, Finding, Run, Selection
from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.periods import Span
from zdroj.core.domain.tariffs.tariff import SUPPLIED
from zdroj.core.services.billing import runs
from zdroj.core.services.billing.calendar import RoutePeriod, route_periods
from zdroj.core.services.billing.issuing import MESSAGE_LIMIT
from zdroj.gui.billing import confirmation, remedies
from zdroj.gui.billing.undoing import undo_run
from zdroj.gui.common import dialogs
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import ChoiceField, DateField, TextField
from zdroj.gui.common.lists import ListView
from zdroj.gui.common.operations import progress
from zdroj.gui.common.route_choice import RouteChoice
from zdroj.gui.common.screen import Screen
from zdroj.gui.common.widgets import Choice, Notice, button, column, label, panel, row, tabs
from zdroj.gui.documents import working
from zdroj.gui.invoices.batch import print_period
from zdroj.reports.billing.invoice_tables import SUM_COLUMNS, review_table, sum_cells
from zdroj.reports.common.table import Column, Kind, Row, Table

_WHO = (Column("Punkt", width=8), Column("Odbiorca", width=22), Column("Adres", width=22))
_FINDINGS = (*_WHO, Column("Przyczyna", width=56), Column("Co zrobić", width=13))
_DRAFTS = (*_WHO, Column("Woda m³", Kind.QUANTITY), Column("Ścieki m³", Kind.QUANTITY), *SUM_COLUMNS)
_TABS = ("Wstrzymane", "Do sprawdzenia", "Faktury", "Korekty")
_HINTS = (
    "Wstrzymane punkty poczekają na następne wystawienie.",
    "Te punkty dostaną fakturę. Popraw odczyt albo oznacz go jako sprawdzony.",
    "Kilka faktur zaznaczysz z klawiszem Ctrl albo Shift.",
    "Nowe odczyty zmieniają te wcześniejsze faktury. Korekty wystawią się razem z fakturami.",
)
_FIGURES = ("Faktury do wystawienia", "Netto", "VAT", "Brutto")


class BillingScreen(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._run: Run | None = None
        self._routes, self._periods = RouteChoice(desk), ChoiceField[RoutePeriod]()
        self._periods.setAccessibleName("Okres trasy")
        self._periods.setMinimumContentsLength(22)
        self._periods.activated.connect(self._preview)
        self._offered: list[RoutePeriod] = []
        desk.routes_changed.connect(self.outdate)
        self._day = DateField(desk.today)
        self._day.setAccessibleName("Data wystawienia")
        self._day.editingFinished.connect(self._redate)
        # Already as the date is completed, or leaving the field for the button would disable the button.
        self._day.textEdited.connect(lambda text: self._redate() if len(text) == len("dd.mm.rrrr") else None)
        self._sent = DateField()
        self._sent.setAccessibleName("Dzień wysyłki")
        self._sent.setPlaceholderText("jak zwykle")
        self._message = TextField(hint="nieobowiązkowy, np. o przerwie w dostawie wody")
        self._message.setAccessibleName("Komunikat na fakturach")
        self._message.setMaxLength(MESSAGE_LIMIT)
        self._figures = [label("", "figure", wrap=False) for _ in _FIGURES]
        self._issue = button("Wystaw faktury", self._issue_all, primary=True)
        self._outcome, self._hint = Notice(), label(role="muted")
        self._make_tabs()
        terms = row(
            label("Data wystawienia", wrap=False),
            self._day,
            label("Dzień wysyłki", wrap=False),
            self._sent,
            label("Komunikat na fakturach", wrap=False),
            self._message,
            grow=self._message,
        )
        cards = [
            panel(column(label(caption, "muted"), figure), "card", 10)
            for caption, figure in zip(_FIGURES, self._figures, strict=True)
        ]
        undo = button("Cofnij rozliczenie…", partial(undo_run, desk))
        actions = row(self._hint, *(each for own in self._actions for each in own), undo, grow=self._hint)
        top: list[QWidget] = [self._routes, self._periods, self._issue]
        self.lay_out(top, self._outcome, terms, row(*cards), self._tabs, actions, grow=self._tabs)
        self.setFocusProxy(self._tabs)
        self._show_actions()

    def _make_tabs(self) -> None:
        desk = self.desk
        self._held = self._findings(_TABS[0], "Żaden punkt nie jest wstrzymany.")
        self._warnings = self._findings(_TABS[1], "Żadne zużycie nie wygląda nietypowo.")
        self._drafts = ListView[Draft](desk, _TABS[2], self._explain, empty="Nie ma nic do wystawienia.")
        self._corrections = ListView[Invoice](desk, _TABS[3], self._show_working)
        self._drafts.choices = self._draft_choices
        for listed in (self._warnings, self._drafts):
            listed.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        lists = (self._held, self._warnings, self._drafts, self._corrections)
        self._tabs = tabs(dict(zip(_TABS, lists, strict=True)))
        self._tabs.currentChanged.connect(self._show_actions)
        self._actions: tuple[list[QWidget], ...] = (
            [],
            [button("Sprawdzone", self._warnings.on_current(self._mark_checked))],
            [
                button("Wstrzymaj fakturę…", self._drafts.on_current(self._hold_back)),
                button("Wystaw tylko zaznaczone…", self._drafts.on_current(self._issue_selected)),
            ],
            [],
        )

    def _findings(self, name: str, empty: str) -> ListView[Finding]:
        desk = self.desk
        listed = ListView[Finding](
            desk, name, lambda each: remedies.remedy(desk, each, self._period), empty=empty
        )
        listed.rows.link_column = len(_FINDINGS) - 1
        card = listed.on_current(lambda finding: desk.open_card(finding.customer.id, finding.point_id))
        listed.choices = lambda: [("Karta odbiorcy", card)]
        return listed

    def _draft_choices(self) -> list[Choice]:
        current = self._drafts.on_current
        return [(working.TITLE, current(self._explain)), ("Wstrzymaj fakturę…", current(self._hold_back))]

    def _show_actions(self) -> None:
        self._hint.setText(_HINTS[self._tabs.currentIndex()])
        for at, buttons in enumerate(self._actions):
            for each in buttons:
                each.setVisible(at == self._tabs.currentIndex())

    @property
    def _period(self) -> Span:
        return self._periods.value().period

    @property
    def _selection(self) -> Selection:
        return Selection(self._periods.value().routes)

    def _redate(self) -> None:
        if self._run is None or self._day.understood() != self._run.issue_date:
            self._preview()

    def refresh(self) -> None:
        desk = self.desk
        self._routes.refresh()
        self._routes.setVisible(self._routes.count() > 2)
        offered, likely = route_periods(desk.db, desk.period, desk.routes, desk.today)
        if offered != self._offered:
            self._offered = offered
            self._periods.offer([(polish.period(each.period), each) for each in offered], likely)
        self._periods.setVisible(len(offered) > 1)
        self._preview()

    def _preview(self) -> None:
        desk = self.desk
        self.title.setText(f"Rozliczenie: {polish.period(self._period)}")
        self._outcome.say("")
        self._run, self._day.today = None, desk.today
        self._issue.setEnabled(False)
        try:
            work = partial(
                runs.preview_run, desk.db, self._period, self._day.value(), progress, self._selection
            )
        except Refusal as refusal:
            self.refuse(refusal)
        else:
            self.load(work, self._show)

    def refuse(self, refusal: Refusal) -> None:
        self._put(Run(self._period, self.desk.today))
        super().refuse(refusal)

    def _show(self, run: Run) -> None:
        self._run = run
        self._put(run)
        self.notice.say(" ".join(run.notices))
        self._issue.setEnabled(bool(run.drafts))
        lists = (len(run.held), len(run.warnings), len(run.drafts), len(run.corrections))
        if not lists[self._tabs.currentIndex()]:
            self._tabs.setCurrentIndex(next((at for at, some in enumerate(lists) if some), 0))

    def _put(self, run: Run) -> None:
        invoices = run.invoices
        texts = [polish.number(len(invoices)), *map(polish.money, sum_cells(run.total))]
        for figure, text in zip(self._figures, texts, strict=True):
            figure.setText(text)
        warnings = sorted(run.warnings, key=lambda each: each.is_checked)
        self._held.put(_findings_table(_TABS[0], run.held), run.held)
        self._warnings.put(_findings_table(_TABS[1], warnings), warnings)
        self._drafts.put(Table("Faktury do wystawienia", _DRAFTS, [_cells(d) for d in invoices]), invoices)
        self._corrections.put(review_table(run.corrections), run.corrections)
        for at, count in enumerate((len(run.held), len(run.unchecked), len(invoices), len(run.corrections))):
            self._tabs.setTabText(at, f"{_TABS[at]} ({polish.number(count)})")
        self._tabs.setTabVisible(_TABS.index("Korekty"), bool(run.corrections))

    def _explain(self, draft: Draft) -> None:
        if self._run:
            self._show_working(runs.as_invoice(self.desk.db, self._run, draft))

    def _show_working(self, invoice: Invoice) -> None:
        text = working.Working()
        text.put(invoice)
        dialogs.present(dialogs.new(self, working.TITLE), (860, 620), text)

    def _mark_checked(self, current: Finding) -> None:
        """Pressed on one that is checked already, it takes that back."""
        chosen = self._warnings.selected() or [current]
        work = partial(
            runs.mark_checked,
            self.desk.db,
            self._period,
            chosen,
            is_checked=not all(each.is_checked for each in chosen),
        )
        self.desk.change("Zapisywanie", work)

    def _hold_back(self, current: Draft) -> None:
        remedies.hold_back(self.desk, self._drafts.selected() or [current])

    def _issue_all(self) -> None:
        if self._run:
            self._confirm(self._selection, self._run)

    def _issue_selected(self, current: Draft) -> None:
        if run := self._run:
            ids = frozenset(key for draft in self._drafts.selected() or [current] for key in draft.point_ids)
            selection = replace(self._selection, point_ids=ids)
            work = partial(runs.preview_run, self.desk.db, run.period, run.issue_date, progress, selection)
            self.desk.fetch("Przygotowanie faktur", work, partial(self._confirm, selection))

    def _confirm(self, selection: Selection, run: Run) -> None:
        desk = self.desk
        if not run.drafts:
            dialogs.tell(
                self, " ".join(["Tych faktur nie można wystawić osobno.", *(h.reason for h in run.held[:3])])
            )
            return
        try:
            sent_on = self._sent.optional()
            due_on = runs.due_date_of(desk.db, run.issue_date, sent_on)
        except Refusal as refusal:
            dialogs.tell(self, str(refusal), bad=True)
            return
        work = partial(
            runs.issue_run,
            desk.db,
            run.period,
            run.issue_date,
            message=self._message.value(),
            reviewed=run,
            progress=progress,
            selection=selection,
            sent_on=sent_on,
        )
        dialogs.confirm(
            self,
            confirmation.question(run, desk.today, due_on),
            "Wystaw",
            partial(desk.change, "Wystawianie faktur", work, self._issued),
            on_enter=not confirmation.unusual(run, desk.today),
        )

    def _issued(self, run: Run) -> None:
        self._sent.put(None)
        text = f"Wystawiono {confirmation.count_invoices(run)} na {polish.money(run.total.gross)}"
        text += f" i {polish.count_corrections(len(run.corrections))}." if run.corrections else "."
        printing = ("Drukuj faktury…", partial(print_period, self.desk, self.desk.routes))
        self._outcome.say(text, "good", printing if run.invoices or run.corrections else None)


def _findings_table(title: str, findings: Sequence[Finding]) -> Table:
    rows = [
        (
            each.place.number,
            each.customer.party.name,
            each.place.full_address,
            f"Sprawdzone. {each.reason}" if each.is_checked else each.reason,
            remedies.name_of(each),
        )
        for each in findings
    ]
    return Table(title, _FINDINGS, rows)


def _cells(draft: Draft) -> Row:
    places = [section.place for section in draft.sections if section.place]
    return (
        ", ".join(place.number for place in places),
        draft.customer.party.name,
        "; ".join(place.full_address for place in places),
        *(draft.quantity(service) for service in SUPPLIED),
        *sum_cells(draft.total),
    )
