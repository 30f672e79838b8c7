"""A customer's and their points' notes, on the card."""

from functools import partial

from PySide6.QtWidgets import QWidget

from zdroj.core.domain.register.notes import Note
from zdroj.core.services.register import notes
from zdroj.core.services.register.cards import Card
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import CheckField, ChoiceField, LongTextField
from zdroj.gui.common.forms import FormDialog
from zdroj.gui.common.lists import ListView
from zdroj.gui.common.widgets import STRETCH, button, column, row
from zdroj.reports.common.table import Column, Kind, Table

_COLUMNS = (Column("Data", Kind.DATE, 11), Column("Treść", width=40), Column("Dotyczy", width=24))


class NotesPanel(QWidget):
    _card: Card

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self._list = listed = ListView[Note](desk, "Notatki", self._edit, empty="Nie ma jeszcze notatek.")
        actions = row(
            button("Dodaj notatkę…", lambda: self._edit(Note(self._card.customer.id, desk.today, ""))),
            button("Zmień…", listed.on_current(self._edit)),
            button("Usuń…", listed.on_current(self._remove)),
            STRETCH,
        )
        layout = column(listed, actions)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)

    def put(self, card: Card) -> None:
        self._card = card
        names = {point.id: f"punkt {point.place.number}" for point in card.points}
        rows = [
            (
                each.on,
                each.text,
                names.get(each.point_id or 0, "odbiorca") + (", dla inkasenta" if each.for_reader else ""),
            )
            for each in card.notes
        ]
        self._list.put(Table(f"Notatki: {card.customer.party.name}", _COLUMNS, rows), card.notes)

    def _edit(self, known: Note) -> None:
        dialog = FormDialog(
            self._desk, "Notatka", "Notatek nie ma na fakturach. Odbiorca ma prawo je zobaczyć."
        )
        text = dialog.add("text", "Treść", LongTextField(known.text))
        offered: list[tuple[str, int | None]] = [("odbiorcy", None)]
        offered += [(f"punktu {p.place.number}: {p.place.full_address}", p.id) for p in self._card.points]
        point = dialog.add("point", "Dotyczy", ChoiceField(offered, known.point_id))
        for_reader = dialog.add("for_reader", "", CheckField("Drukuj na arkuszu inkasenta", known.for_reader))
        dialog.form.reveal(bool(self._card.points), point, for_reader)
        for_reader.toggled.connect(lambda is_on: point.setCurrentIndex(max(point.currentIndex(), int(is_on))))
        on = dialog.add_day("on", "Data", known.on)

        def note() -> Note:
            return Note(
                known.customer_id, on.value(), text.value(), point.value(), for_reader.value(), known.id
            )

        dialog.submit("Zapisz", lambda: partial(notes.save_note, self._desk.db, note()))

    def _remove(self, note: Note) -> None:
        work = partial(notes.remove_note, self._desk.db, note.id)
        self._desk.change_if_sure(f"Usunąć notatkę „{note.text[:80]}”?", "Usuń", work)
