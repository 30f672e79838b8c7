"""The transfers of the last year, and undoing a booking."""

from functools import partial

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.periods import add_months
from zdroj.core.domain.office.parties import Customer
from zdroj.core.services.receivables import bank
from zdroj.core.storage.receivables.transfers import Closed, Stored
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.lists import ListView
from zdroj.gui.common.screen import Screen
from zdroj.gui.common.widgets import STRETCH, button, row
from zdroj.gui.payments.account import AccountDialog
from zdroj.gui.payments.statements import TRANSFER_COLUMNS, WHOSE, transfer_cells
from zdroj.reports.common.table import Table

_STATES = {Closed.SET_ASIDE: "nie za wodę", Closed.TAKEN_BACK: "wycofany przez bank", None: "do wyjaśnienia"}


def _state(stored: Stored) -> str:
    is_repeat = stored.closed_as is Closed.SET_ASIDE and stored.origin.may_repeat
    return "powtórka" if is_repeat else _STATES[stored.closed_as]


class HistoryTab(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._list = listed = ListView[tuple[Stored, Customer | None]](
            desk,
            "Wczytane przelewy",
            self._open,
            empty="W ostatnich 12 miesiącach nie wczytano żadnego przelewu.",
        )
        actions = row(
            button("Konto odbiorcy", listed.on_current(self._open)),
            button("Cofnij do wyjaśnienia…", listed.on_current(self._undo)),
            STRETCH,
            listed.filter_box(),
            listed.export_button(),
        )
        self.lay_out_tab(listed, actions, grow=listed)
        self.setFocusProxy(listed)

    def refresh(self) -> None:
        self.load(partial(bank.history, self.desk.db, add_months(self.desk.today, -12)), self._show)

    def _show(self, found: list[tuple[Stored, Customer | None]]) -> None:
        rows = [(*transfer_cells(s.transfer), whose.party.name if whose else _state(s)) for s, whose in found]
        self._list.put(Table("Przelewy z ostatnich 12 miesięcy", (*TRANSFER_COLUMNS, WHOSE), rows), found)

    def _open(self, item: tuple[Stored, Customer | None]) -> None:
        if item[1]:
            AccountDialog(self.desk, item[1])

    def _undo(self, item: tuple[Stored, Customer | None]) -> None:
        question = (
            f"Cofnąć przelew na {polish.money(item[0].transfer.amount)} "
            "do wyjaśnienia? Wpłata dostanie storno."
        )
        self.desk.change_if_sure(question, "Cofnij", partial(bank.undo, self.desk.db, item[0].id))
