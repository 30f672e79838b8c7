"""All complaints, those still to answer first."""

from functools import partial

from zdroj.core.domain.register.complaints import Complaint
from zdroj.core.services.billing.complaints import all_complaints
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.lists import ListView
from zdroj.gui.common.screen import Screen
from zdroj.gui.common.theme import colours
from zdroj.gui.common.widgets import STRETCH, button, row
from zdroj.gui.complaints.forms import answer_complaint
from zdroj.reports.common.table import Column, Kind, Row, Table

_COLUMNS = (
    Column("Wpłynęła", Kind.DATE, 11),
    Column("Odbiorca", width=20),
    Column("Czego dotyczy", width=32),
    Column("Faktura", width=15),
    Column("Termin", Kind.DATE, 11),
    Column("Odpowiedź", Kind.DATE, 11),
    Column("Wynik", width=30),
)


class ComplaintsScreen(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, "Reklamacje")
        answer = partial(answer_complaint, desk)
        empty = "Nie ma reklamacji. Nową przyjmiesz na karcie odbiorcy, w menu „Więcej”."
        self._list = listed = ListView[Complaint](desk, "Reklamacje", answer, empty=empty)
        listed.rows.ground = lambda number: (
            colours().error_ground if listed.items[number].is_late(desk.today) else ""
        )
        actions = row(
            button("Odpowiedz…", listed.on_current(answer), primary=True),
            button("Karta odbiorcy", listed.on_current(lambda each: desk.open_card(each.customer_id))),
            STRETCH,
            listed.export_button(),
        )
        self.lay_out([listed.filter_box()], listed, actions, grow=listed)
        self.setFocusProxy(listed)

    def refresh(self) -> None:
        self.load(partial(all_complaints, self.desk.db), self._show)

    def _show(self, complaints: list[Complaint]) -> None:
        self._list.put(Table("Reklamacje", _COLUMNS, [self._cells(each) for each in complaints]), complaints)

    def _cells(self, each: Complaint) -> Row:
        answer, outcome = each.answer, ["po terminie" if each.is_late(self.desk.today) else "czeka"]
        if answer:
            outcome = ["uznana" if answer.upheld else "odrzucona", answer.document]
            if test := answer.meter_test:
                outcome.append(f"wodomierz {test.meter_number} {'sprawny' if test.passed else 'niesprawny'}")
        known = each.received_on, each.customer_name, each.subject, each.invoice_number, each.due_on
        return *known, answer.on if answer else None, ", ".join(filter(None, outcome))
