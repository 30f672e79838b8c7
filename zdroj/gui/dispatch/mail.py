"""The e-mail queue and the record of what went."""

from collections import Counter
from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QAbstractItemView

from zdroj.core.domain.common import polish
from zdroj.core.domain.dispatch.mail import Mailing, MailState
from zdroj.core.services.billing.invoices import Heading
from zdroj.core.services.dispatch import mail
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.lists import ListView
from zdroj.gui.common.operations import progress
from zdroj.gui.common.route_choice import RouteChoice
from zdroj.gui.common.screen import Screen
from zdroj.gui.common.widgets import STRETCH, button, row
from zdroj.gui.invoices.corrections import open_invoice
from zdroj.gui.settings.dispatch import edit_mail
from zdroj.reports.billing.batch import batch_pdf
from zdroj.reports.dispatch.lists import mail_table

Item = tuple[Mailing, Heading]


class MailTab(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        empty = "Tu trafiają nowe faktury odbiorców, którzy zgodzili się na e-mail."
        self._list = listed = ListView[Item](
            desk, "Wiadomości", lambda item: open_invoice(desk, item[1]), empty=empty
        )
        listed.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self._routes = RouteChoice(desk)
        desk.routes_changed.connect(self.outdate)
        top = row(
            button(
                "Wyślij wiadomości", lambda: self._send(listed.items if desk.routes else None), primary=True
            ),
            button("Wyślij tylko zaznaczone", lambda: self._send(listed.selected())),
            STRETCH,
            self._routes,
            listed.filter_box(),
        )
        actions = row(
            button("Wyślij jeszcze raz", listed.on_current(self._again)),
            button("Przenieś do wydruku", listed.on_current(self._to_paper)),
            STRETCH,
            listed.export_button(),
        )
        self.lay_out_tab(top, listed, actions, grow=listed)
        self.setFocusProxy(listed)

    def refresh(self) -> None:
        self._routes.refresh()
        self._routes.setVisible(self._routes.count() > 2)
        self.load(partial(mail.record, self.desk.db), self._show)
        if mail.get_server(self.desk.db) is None:
            self.notice.say("Nie podano serwera poczty.", remedy=("Ustaw…", partial(edit_mail, self.desk)))

    def _show(self, found: list[Item]) -> None:
        routes = self.desk.routes
        some = [item for item in found if routes is None or item[1].route in routes]
        self._list.put(mail_table(some), some)

    def _send(self, items: Sequence[Item] | None) -> None:
        def sent(counts: Counter[MailState]) -> None:
            self.desk.say(f"Wysłane wiadomości: {polish.number(counts[MailState.SENT])}.")
            left = {
                "Wróciły do wydruku": counts[MailState.FAILED],
                "Czekają na numer KSeF": counts[MailState.QUEUED],
            }
            self.desk.warn(
                " ".join(f"{text}: {polish.number(count)}." for text, count in left.items() if count)
            )

        db, ids = self.desk.db, None if items is None else {heading.id for _, heading in items}
        work = partial(mail.send_queue, db, self.desk.today, lambda key: batch_pdf(db, [key]), progress, ids)
        self.desk.change("Wysyłanie wiadomości", work, sent)

    def _again(self, item: Item) -> None:
        self.desk.change("Zapisywanie", partial(mail.queue, self.desk.db, item[1].id, self.desk.today))

    def _to_paper(self, item: Item) -> None:
        self.desk.change("Zapisywanie", partial(mail.print_instead, self.desk.db, item[0], self.desk.today))
