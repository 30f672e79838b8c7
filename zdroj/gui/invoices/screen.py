"""The period's invoices and corrections."""

from functools import partial

from PySide6.QtWidgets import QAbstractItemView

from zdroj.core.domain import polish
from zdroj.core.services import mail
from zdroj.core.services.invoices import Heading, of_period
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.lists import ListView
from zdroj.gui.common.screen import Screen
from zdroj.gui.common.widgets import STRETCH, Choice, button, menu_button, row
from zdroj.gui.documents import working
from zdroj.gui.invoices import corrections
from zdroj.gui.invoices.batch import print_batch
from zdroj.reports.invoice_tables import headings_table


class InvoicesScreen(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        show = partial(corrections.open_invoice, desk)
        empty = "W tym okresie nie ma jeszcze faktur. Wystawisz je w oknie Rozliczenie."
        self._list = listed = ListView[Heading](desk, "Faktury", show, empty=empty)
        listed.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        listed.choices = self._corrections
        actions = row(
            button("Pokaż", listed.on_current(show)),
            button(working.TITLE, listed.on_current(partial(show, explained=True))),
            menu_button("Koryguj", self._corrections),
            button("Karta odbiorcy", listed.on_current(lambda heading: desk.open_card(heading.customer_id))),
            button("Do wysłania e-mailem", listed.on_current(self._queue_mail)),
            STRETCH,
            listed.export_button(),
        )
        printing = button("Drukuj…", self._print, primary=True)
        self.lay_out([listed.filter_box(), printing], listed, actions, grow=listed)
        self.setFocusProxy(listed)

    def refresh(self) -> None:
        self.title.setText(f"Faktury: {polish.period(self.desk.period)}")
        self.load(partial(of_period, self.desk.db, self.desk.period), self._show)

    def _show(self, headings: list[Heading]) -> None:
        self._list.put(headings_table(self.title.text(), headings), headings)

    def _corrections(self) -> list[Choice]:
        whole = ("Skoryguj cały okres…", partial(corrections.correct_period, self.desk))
        return [*corrections.choices(self.desk, self._list.current()), None, whole]

    def _queue_mail(self, heading: Heading) -> None:
        work = partial(mail.queue, self.desk.db, heading.id, self.desk.today)
        self.desk.change("Zapisywanie", work, lambda _: self.desk.say("Czeka w oknie „KSeF i e-mail”."))

    def _print(self) -> None:
        print_batch(self.desk, self._list.items, self._list.selected())
