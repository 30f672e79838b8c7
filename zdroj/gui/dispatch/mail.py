"""The e-mail queue and the record of what went."""

from collections import Counter
from functools import partial

from zdroj.core.domain import polish
from zdroj.core.domain.mail import Mailing, MailState
from zdroj.core.services import mail
from zdroj.core.services.invoices import Heading
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.lists import ListView
from zdroj.gui.common.operations import progress
from zdroj.gui.common.screen import Screen
from zdroj.gui.common.widgets import STRETCH, button, row
from zdroj.gui.invoices.corrections import open_invoice
from zdroj.gui.settings.dispatch import edit_mail
from zdroj.reports.batch import batch_pdf
from zdroj.reports.dispatch import mail_table

Item = tuple[Mailing, Heading]


class MailTab(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        empty = "Tu trafiają nowe faktury odbiorców, którzy zgodzili się na e-mail."
        self._list = listed = ListView[Item](
            desk, "Wiadomości", lambda item: open_invoice(desk, item[1]), empty=empty
        )
        top = row(button("Wyślij wiadomości", self._send, primary=True), STRETCH, listed.filter_box())
        actions = row(
            button("Wyślij jeszcze raz", listed.on_current(self._again)),
            button("Przenieś do wydruku", listed.on_current(self._to_paper)),
            STRETCH,
            listed.export_button(),
        )
        self.lay_out_tab(top, listed, actions, grow=listed)
        self.setFocusProxy(listed)

    def refresh(self) -> None:
        self.load(partial(mail.record, self.desk.db), lambda some: self._list.put(mail_table(some), some))
        if mail.get_server(self.desk.db) is None:
            self.notice.say("Nie podano serwera poczty.", remedy=("Ustaw…", partial(edit_mail, self.desk)))

    def _send(self) -> None:
        def sent(counts: Counter[MailState]) -> None:
            self.desk.say(f"Wysłane wiadomości: {polish.number(counts[MailState.SENT])}.")
            left = {
                "Wróciły do wydruku": counts[MailState.FAILED],
                "Czekają na numer KSeF": counts[MailState.QUEUED],
            }
            self.desk.warn(
                " ".join(f"{text}: {polish.number(count)}." for text, count in left.items() if count)
            )

        db = self.desk.db
        work = partial(mail.send_queue, db, self.desk.today, lambda key: batch_pdf(db, [key]), progress)
        self.desk.change("Wysyłanie wiadomości", work, sent)

    def _again(self, item: Item) -> None:
        self.desk.change("Zapisywanie", partial(mail.queue, self.desk.db, item[1].id, self.desk.today))

    def _to_paper(self, item: Item) -> None:
        self.desk.change("Zapisywanie", partial(mail.print_instead, self.desk.db, item[0], self.desk.today))
