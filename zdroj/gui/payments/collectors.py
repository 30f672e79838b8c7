"""Collectors: what each has taken at the door, and settling it."""

from functools import partial

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.money import ZERO
from zdroj.core.domain.common.periods import Span, checked_span
from zdroj.core.domain.receivables.cash import Collector, Move, MoveKind
from zdroj.core.services.office import office
from zdroj.core.services.receivables import cash
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import DateField, NumberField, RadioField, TextField
from zdroj.gui.common.forms import FormDialog
from zdroj.gui.common.lists import ListView
from zdroj.gui.common.screen import Screen
from zdroj.gui.common.widgets import STRETCH, button, row
from zdroj.gui.documents.reports import preview_report
from zdroj.gui.payments.slips import SlipsDialog
from zdroj.reports.receivables.cash import collectors_table, settlement_report


class CollectorsTab(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        empty = "Inkasent pojawi się tutaj po wpisaniu pierwszej listy jego kwitów."
        self._list = listed = ListView[Collector](desk, "Inkasenci", self._print, empty=empty)
        actions = row(
            button("Lista od inkasenta…", self._enter_slips),
            button("Przyjmij gotówkę…", listed.on_current(self._take_cash)),
            button("Rozliczenie…", listed.on_current(self._print)),
            STRETCH,
            listed.export_button(),
        )
        self.lay_out_tab(listed, actions, grow=listed)
        self.setFocusProxy(listed)

    def refresh(self) -> None:
        self.load(
            partial(cash.collectors, self.desk.db),
            lambda found: self._list.put(collectors_table(found), found),
        )

    def _enter_slips(self) -> None:
        collector = self._list.current()
        SlipsDialog(self.desk, collector.name if collector else "")

    def _take_cash(self, collector: Collector) -> None:
        desk = self.desk
        dialog = FormDialog(
            desk, "Gotówka od inkasenta", f"{collector.name} ma do oddania {polish.money(collector.holds)}."
        )
        amount = dialog.add("amount", "Kwota", NumberField(max(collector.holds, ZERO), 2))
        kind = dialog.add(
            "kind", "", RadioField([(each.label, each) for each in MoveKind if each.is_collectors])
        )
        on, note = dialog.add_day("on", "Dnia"), dialog.add("note", "Uwagi", TextField())
        dialog.submit(
            "Zapisz",
            lambda: partial(
                cash.move_cash,
                desk.db,
                Move(kind.value(), on.value(), amount.value(), collector.name, note.value()),
            ),
        )

    def _print(self, collector: Collector) -> None:
        desk, dialog = self.desk, FormDialog(self.desk, "Rozliczenie inkasenta", collector.name)
        latest = max((each.on for each in collector.slips), default=desk.today)
        first = dialog.add("first", "Od dnia", DateField(min(latest, desk.today).replace(day=1)))
        last = dialog.add_day("last", "Do dnia")

        def show() -> None:
            days, payers = checked_span(Span(first.value(), last.value())), cash.payers(desk.db, collector)
            preview_report(desk, settlement_report(office.get_office(desk.db), collector, days, payers))

        dialog.apply("Pokaż", show)
