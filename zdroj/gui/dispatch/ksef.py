"""What waits for KSeF, what it accepted, and what it rejected and why."""

from collections import Counter
from functools import partial
from pathlib import Path

from zdroj.core.domain.common import polish
from zdroj.core.domain.dispatch.ksef import Environment, Status
from zdroj.core.services.dispatch.ksef import by_files, documents, sending, settings
from zdroj.core.services.dispatch.ksef.by_files import Exported
from zdroj.core.services.dispatch.ksef.documents import Document
from zdroj.gui.common import dialogs
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import TextField
from zdroj.gui.common.forms import FormDialog
from zdroj.gui.common.lists import ListView
from zdroj.gui.common.operations import progress
from zdroj.gui.common.screen import Screen
from zdroj.gui.common.theme import colours
from zdroj.gui.common.widgets import STRETCH, Choice, button, label, menu_button, row
from zdroj.gui.invoices.corrections import open_invoice
from zdroj.gui.settings.dispatch import edit_ksef
from zdroj.reports.dispatch.lists import ksef_remark, ksef_table


class KsefTab(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        empty = "Tu trafiają faktury i korekty dla nabywców z NIP."
        self._list = listed = ListView[Document](
            desk, "Dokumenty dla KSeF", lambda each: open_invoice(desk, each.heading), empty=empty
        )
        listed.rows.ground, listed.choices = self._ground, self._choices
        self._remark = label()
        listed.selectionModel().currentChanged.connect(self._explain)
        top = row(
            button("Wyślij do KSeF", self._send, primary=True),
            button("Zapisz pliki XML…", self._export_owed),
            button("Wczytaj UPO…", self._import),
            STRETCH,
            listed.filter_box(),
        )
        actions = row(menu_button("Zaznaczony dokument", self._choices), STRETCH, listed.export_button())
        self.lay_out_tab(top, listed, self._remark, actions, grow=listed)
        self.setFocusProxy(listed)

    def refresh(self) -> None:
        self.load(
            partial(documents.all_documents, self.desk.db),
            lambda some: self._list.put(ksef_table(some), some),
        )
        known = settings.get_settings(self.desk.db)
        if known.since is None:
            self.notice.say("KSeF nie jest włączony.", remedy=("Włącz…", partial(edit_ksef, self.desk)))
        elif known.environment is not Environment.PRODUCTION:
            self.notice.say(
                f"Wybrane jest środowisko {known.environment.label}: te faktury nie trafią do KSeF."
            )

    def _ground(self, number: int) -> str:
        document = self._list.items[number]
        if document.deadline is None:
            return ""
        return colours().error_ground if document.is_in_trouble(self.desk.today) else colours().warning_ground

    def _explain(self) -> None:
        self._remark.setText(ksef_remark(document) if (document := self._list.current()) else "")

    def _choices(self) -> list[Choice]:
        if (document := self._list.current()) is None:
            return []
        again = partial(documents.set_status, self.desk.db, document.heading.id, Status.WAITING)
        technical = partial(
            self.desk.change_if_sure,
            "Program zapisze tę samą treść w nowym pliku i przy następnej wysyłce powiąże go z odrzuconym. "
            "To pomaga przy błędzie pliku, a nie przy błędnych danych czy braku uprawnień.",
            "Przygotuj",
            partial(documents.correct_technically, self.desk.db, document.heading.id),
        )
        return [
            ("Wpisz numer KSeF…", partial(self._enter_number, document)),
            ("Zapisz plik XML…", partial(self._export, [document])),
            ("Zapisz UPO…", partial(self._save_receipt, document)),
            None,
            ("KSeF odrzucił plik…", partial(self._mark, document, Status.REJECTED)),
            ("Nie wysyłaj do KSeF…", partial(self._mark, document, Status.OUTSIDE)),
            ("Wróć do wysyłki", partial(self.desk.change, "Zapisywanie", again)),
            *([("Korekta techniczna…", technical)] if document.filing.status is Status.REJECTED else []),
        ]

    def _send(self) -> None:
        def sent(counts: Counter[Status]) -> None:
            said = "\n".join(
                f"{status.capitalize()}: {polish.number(count)}" for status, count in counts.items()
            )
            if counts.keys() - {Status.ACCEPTED}:
                dialogs.tell(self, said, bad=True)
            else:
                self.desk.say(said or "Nic nie czeka na wysłanie.")

        self.desk.change(
            "Wysyłanie do KSeF", partial(sending.send, self.desk.db, self.desk.today, progress), sent
        )

    def _export_owed(self) -> None:
        if owed := [each for each in self._list.items if each.is_to_export]:
            self._export(owed)
        else:
            self.desk.say("Nic nie czeka na wysłanie.")

    def _export(self, chosen: list[Document]) -> None:
        def saved(done: Exported) -> None:
            self.desk.say(f"Zapisane pliki: {polish.number(len(done.paths))}.")
            if done.left_out:
                dialogs.tell(
                    self, "\n".join(f"Pominięto {number}. {why}" for number, why in done.left_out[:15])
                )

        def save(folder: Path) -> None:
            work = partial(
                by_files.export, self.desk.db, [each.heading.id for each in chosen], folder, progress
            )
            self.desk.change("Zapisywanie plików", work, saved)

        dialogs.choose_folder(self, "Folder na pliki dla KSeF", save)

    def _import(self) -> None:
        def read(result: tuple[int, list[str]]) -> None:
            self.desk.say(f"Dokumenty potwierdzone przez UPO: {polish.number(result[0])}.")
            if result[1]:
                dialogs.tell(
                    self, f"UPO wymienia pliki, których Zdrój nie zapisał: {polish.some_of(result[1])}"
                )

        def load(paths: list[Path]) -> None:
            self.desk.change("Wczytywanie UPO", partial(by_files.import_receipts, self.desk.db, paths), read)

        dialogs.choose_files(self, "Wczytaj UPO", dialogs.XML, load)

    def _enter_number(self, document: Document) -> None:
        dialog = FormDialog(self.desk, f"Numer KSeF dokumentu {document.heading.number}")
        number = dialog.add("number", "Numer KSeF", TextField(document.filing.number))
        dialog.submit(
            "Zapisz",
            lambda: partial(
                by_files.enter_number, self.desk.db, document.heading.id, number.value(), self.desk.today
            ),
        )

    def _save_receipt(self, document: Document) -> None:
        write = partial(by_files.save_receipt, self.desk.db, document.filing)
        self.desk.save_file(f"UPO {document.heading.number}", dialogs.XML, write)

    def _mark(self, document: Document, status: Status) -> None:
        dialog = FormDialog(self.desk, f"{document.heading.number}: {status}")
        note = dialog.add("note", "Przyczyna", TextField())
        dialog.submit(
            "Zapisz",
            lambda: partial(documents.set_status, self.desk.db, document.heading.id, status, note.value()),
        )
