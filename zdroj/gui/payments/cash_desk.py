"""The cash desk: taking a payment, and the day's takings."""

from functools import partial

from zdroj.core.domain.common.periods import Span
from zdroj.core.domain.office.parties import Customer
from zdroj.core.domain.receivables.entries import Entry
from zdroj.core.services.office import office
from zdroj.core.services.receivables import payments
from zdroj.core.services.register import cards
from zdroj.core.services.register.search import Hit
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import DateField
from zdroj.gui.common.lists import ListView
from zdroj.gui.common.screen import Screen
from zdroj.gui.common.widgets import STRETCH, button, label, row
from zdroj.gui.documents.reports import preview_report
from zdroj.gui.payments import forms
from zdroj.gui.payments.account import AccountDialog
from zdroj.gui.payments.slips import SlipsDialog
from zdroj.gui.payments.till import close_report
from zdroj.gui.search import SearchBox
from zdroj.reports.receivables.cash import cash_report, takings_table


class CashDeskTab(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        search = SearchBox(desk, "Kto płaci", "")
        search.found.connect(self._take)
        self._days = [DateField(desk.today), DateField(desk.today)]
        for field, name in zip(self._days, ("Od dnia", "Do dnia"), strict=True):
            field.setAccessibleName(name)
            desk.day_changed.connect(field.follow_day)
            field.editingFinished.connect(self.refresh)
        empty = "W tych dniach nie było wpłat w kasie. Żeby przyjąć wpłatę, wpisz u góry nazwisko albo adres."
        self._list = listed = ListView[tuple[Entry, Customer]](
            desk, "Wpłaty w kasie", lambda each: AccountDialog(desk, each[1]), empty=empty
        )
        top = row(search, button("Lista od inkasenta…", partial(SlipsDialog, desk)), grow=search)
        actions = row(
            button("Pokwitowanie…", listed.on_current(lambda each: forms.print_receipt(desk, each[0]))),
            button("Storno…", listed.on_current(lambda each: forms.reverse(desk, each[0]))),
            STRETCH,
            label("Od", wrap=False),
            self._days[0],
            label("do", wrap=False),
            self._days[1],
            button("Zestawienie…", self._report),
            button("Raport kasowy…", partial(close_report, desk)),
        )
        self.lay_out_tab(top, listed, actions, grow=listed)
        self.setFocusProxy(search)

    def _span(self) -> Span:
        first, last = sorted(field.understood() or self.desk.today for field in self._days)
        return Span(first, last)

    def refresh(self) -> None:
        work = partial(payments.takings, self.desk.db, self._span())
        self.load(work, lambda takings: self._list.put(takings_table(takings[::-1]), takings[::-1]))

    def _take(self, hit: Hit) -> None:
        forms.take_payment(self.desk, cards.get_card(self.desk.db, hit.customer_id).customer, hit.invoice_id)

    def _report(self) -> None:
        db, days = self.desk.db, self._span()
        preview_report(self.desk, cash_report(office.get_office(db), days, payments.takings(db, days)))
