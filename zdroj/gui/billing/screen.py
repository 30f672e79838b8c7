"""A run's preview, and the button that issues it."""

from collections.abc import Sequence
from functools import partial

from zdroj.core.domain import polish
from zdroj.core.domain.errors import Refusal
from zdroj.core.domain.run import Draft, Finding, Run
from zdroj.core.domain.tariff import SUPPLIED
from zdroj.core.services import billing
from zdroj.core.services.issuing import MESSAGE_LIMIT
from zdroj.gui.billing import remedies
from zdroj.gui.common import dialogs
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import DateField, TextField
from zdroj.gui.common.lists import ListView
from zdroj.gui.common.operations import progress
from zdroj.gui.common.screen import Screen
from zdroj.gui.common.widgets import Notice, button, column, label, panel, row, tabs
from zdroj.gui.documents import working
from zdroj.gui.invoices.batch import print_period
from zdroj.reports.invoice_tables import SUM_COLUMNS, sum_cells
from zdroj.reports.table import Column, Kind, Row, Table

_WHO = (Column("Punkt", width=8), Column("Odbiorca", width=22), Column("Adres", width=22))
_FINDINGS = (*_WHO, Column("Przyczyna", width=56), Column("Co zrobić", width=13))
_DRAFTS = (*_WHO, Column("Woda m³", Kind.QUANTITY), Column("Ścieki m³", Kind.QUANTITY), *SUM_COLUMNS)
_TABS = ("Wstrzymane", "Do sprawdzenia", "Faktury")
_FIGURES = ("Faktury do wystawienia", "Netto", "VAT", "Brutto")


class BillingScreen(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._run: Run | None = None
        self._day = DateField(desk.today)
        self._day.setAccessibleName("Data wystawienia")
        self._day.editingFinished.connect(self._redate)
        # Already as the date is completed, or leaving the field for the button would disable the button.
        self._day.textEdited.connect(lambda text: self._redate() if len(text) == len("dd.mm.rrrr") else None)
        self._message = TextField(hint="nieobowiązkowy, np. o przerwie w dostawie wody")
        self._message.setAccessibleName("Komunikat na fakturach")
        self._message.setMaxLength(MESSAGE_LIMIT)
        self._figures = [label("", "figure", wrap=False) for _ in _FIGURES]
        self._issue = button("Wystaw faktury", self._confirm, primary=True)
        self._outcome = Notice()
        self._held = self._findings(_TABS[0], "Żaden punkt nie jest wstrzymany.")
        self._warnings = self._findings(_TABS[1], "Żadne zużycie nie wygląda nietypowo.")
        self._drafts = ListView[Draft](desk, _TABS[2], self._explain, empty="Nie ma nic do wystawienia.")
        self._tabs = tabs(dict(zip(_TABS, (self._held, self._warnings, self._drafts), strict=True)))
        self._drafts.choices = lambda: [(working.TITLE, self._drafts.on_current(self._explain))]
        terms = row(
            *(label("Data wystawienia", wrap=False), self._day),
            *(label("Komunikat na fakturach", wrap=False), self._message),
            grow=self._message,
        )
        cards = [
            panel(column(label(caption, "muted"), figure), "card", 10)
            for caption, figure in zip(_FIGURES, self._figures, strict=True)
        ]
        hint = label(
            "Wstrzymane punkty poczekają na następne wystawienie. Punkty do sprawdzenia dostaną fakturę.",
            "muted",
        )
        self.lay_out([self._issue], self._outcome, terms, row(*cards), self._tabs, hint, grow=self._tabs)
        self.setFocusProxy(self._tabs)

    def _findings(self, name: str, empty: str) -> ListView[Finding]:
        desk = self.desk
        listed = ListView[Finding](desk, name, partial(remedies.remedy, desk), empty=empty)
        listed.rows.link_column = len(_FINDINGS) - 1
        card = listed.on_current(lambda finding: desk.open_card(finding.customer.id, finding.point_id))
        listed.choices = lambda: [("Karta odbiorcy", card)]
        return listed

    def _redate(self) -> None:
        if self._run is None or self._day.understood() != self._run.issue_date:
            self.refresh()

    def refresh(self) -> None:
        desk = self.desk
        self.title.setText(f"Rozliczenie: {polish.period(desk.period)}")
        self._outcome.say("")
        self._run, self._day.today = None, desk.today
        self._issue.setEnabled(False)
        try:
            work = partial(billing.preview_run, desk.db, desk.period, self._day.value(), progress)
        except Refusal as refusal:
            self.refuse(refusal)
        else:
            self.load(work, self._show)

    def refuse(self, refusal: Refusal) -> None:
        self._put(Run(self.desk.period, self.desk.today))
        super().refuse(refusal)

    def _show(self, run: Run) -> None:
        self._run = run
        self._put(run)
        self.notice.say(" ".join(run.notices))
        self._issue.setEnabled(bool(run.drafts))
        lists = (len(run.held), len(run.warnings), len(run.drafts))
        if not lists[self._tabs.currentIndex()]:
            self._tabs.setCurrentIndex(next((at for at, some in enumerate(lists) if some), 0))

    def _put(self, run: Run) -> None:
        invoices = run.invoices
        texts = [polish.number(len(invoices)), *map(polish.money, sum_cells(run.total))]
        for figure, text in zip(self._figures, texts, strict=True):
            figure.setText(text)
        self._held.put(_findings_table(_TABS[0], run.held), run.held)
        self._warnings.put(_findings_table(_TABS[1], run.warnings), run.warnings)
        self._drafts.put(Table("Faktury do wystawienia", _DRAFTS, [_cells(d) for d in invoices]), invoices)
        for at, count in enumerate((len(run.held), len(run.warnings), len(invoices))):
            self._tabs.setTabText(at, f"{_TABS[at]} ({polish.number(count)})")

    def _explain(self, draft: Draft) -> None:
        if self._run:
            text = working.Working()
            text.put(billing.as_invoice(self.desk.db, self._run, draft))
            dialogs.present(dialogs.new(self, working.TITLE), (860, 620), text)

    def _confirm(self) -> None:
        run, desk = self._run, self.desk
        if run is None:
            return
        question = (
            f"Wystawić {_invoices(run)} na {polish.money(run.total.gross)}, "
            f"z datą {polish.day(run.issue_date)}? Faktury nie można potem usunąć, a jedynie skorygować."
        )
        if run.without_invoice:
            free = polish.number(run.without_invoice)
            question += f"\n\nPunkty rozliczone bez faktury, bo wychodzi 0,00 zł: {free}."
        work = partial(
            billing.issue_run,
            *(desk.db, run.period, run.issue_date),
            message=self._message.value(),
            reviewed=run,
            progress=progress,
        )
        dialogs.confirm(
            self, question, "Wystaw", partial(desk.change, "Wystawianie faktur", work, self._issued)
        )

    def _issued(self, run: Run) -> None:
        text = f"Wystawiono {_invoices(run)} na {polish.money(run.total.gross)}."
        printing = ("Drukuj faktury…", partial(print_period, self.desk))
        self._outcome.say(text, "good", printing if run.invoices else None)


def _invoices(run: Run) -> str:
    return polish.count(len(run.invoices), "fakturę", "faktury", "faktur")


def _findings_table(title: str, findings: Sequence[Finding]) -> Table:
    rows = [
        (f.place.number, f.customer.party.name, f.place.full_address, f.reason, remedies.NAMES[f.cause])
        for f in findings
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
