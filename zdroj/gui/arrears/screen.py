"""Arrears by age, overpayments, and the record of letters."""

from functools import partial

from PySide6.QtWidgets import QAbstractItemView, QWidget

from zdroj.core.services.receivables import collection
from zdroj.core.services.receivables.collection import Debtor
from zdroj.core.services.receivables.letters import sent_letters
from zdroj.gui.arrears import letters
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import DateField
from zdroj.gui.common.lists import ListView
from zdroj.gui.common.operations import progress
from zdroj.gui.common.screen import Screen, TabbedScreen
from zdroj.gui.common.theme import colours
from zdroj.gui.common.widgets import STRETCH, button, label, menu_button, row
from zdroj.gui.documents.reports import preview_report
from zdroj.gui.payments.account import AccountDialog
from zdroj.reports.receivables.collection import arrears_table, overpayments_table, sent_table


class ArrearsScreen(TabbedScreen):
    def __init__(self, desk: Desk) -> None:
        pages: dict[str, QWidget] = {
            "Według wieku": _DebtorsTab(desk, overpaid=False),
            "Nadpłaty": _DebtorsTab(desk, overpaid=True),
            "Wysłane pisma": _LettersTab(desk),
        }
        super().__init__(desk, "Zaległości", pages)


class _DebtorsTab(Screen):
    def __init__(self, desk: Desk, *, overpaid: bool) -> None:
        super().__init__(desk)
        self._overpaid, self._day = overpaid, DateField(desk.today)
        self._day.setAccessibleName("Stan na dzień")
        self._day.editingFinished.connect(self.refresh)
        name, empty = (
            ("Nadpłaty", "Nikt nie ma nadpłaty.") if overpaid else ("Zaległości", "Nikt nie zalega.")
        )
        self._list = listed = ListView[Debtor](
            desk, name, lambda each: AccountDialog(desk, each.customer), empty=empty
        )
        listed.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        listed.rows.ground = lambda number: (
            colours().warning_ground if listed.items[number].barred_after else ""
        )
        listed.choices = lambda: letters.choices(
            desk, [each.customer for each in listed.selected()], or_everyone=True
        )
        top = row(label("Stan na dzień", wrap=False), self._day, listed.filter_box(), STRETCH)
        actions = row(
            menu_button("Napisz pisma", listed.choices),
            button("Konto odbiorcy", listed.open),
            STRETCH,
            button("Drukuj…", lambda: preview_report(desk, listed.as_report())),
            listed.export_button(),
        )
        self.lay_out_tab(top, listed, actions, grow=listed)
        self.setFocusProxy(listed)

    def refresh(self) -> None:
        day = self._day.understood() or self.desk.today
        find, table = (
            (collection.overpaid, overpayments_table)
            if self._overpaid
            else (collection.in_arrears, arrears_table)
        )
        self.load(
            partial(find, self.desk.db, day, progress), lambda found: self._list.put(table(found, day), found)
        )


class _LettersTab(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._list = listed = letters.sent_list(desk)
        actions = row(*(button(*choice) for choice in listed.choices() if choice), STRETCH)
        for widget in (listed.filter_box(), listed.export_button()):
            actions.addWidget(widget)
        self.lay_out_tab(listed, actions, grow=listed)
        self.setFocusProxy(listed)

    def refresh(self) -> None:
        self.load(
            partial(sent_letters, self.desk.db),
            lambda sent: self._list.put(sent_table(sent), sent),
        )
