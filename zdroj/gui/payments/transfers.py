"""The transfers that wait for the clerk's word."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.receivables.bank.matching import SUGGESTIONS
from zdroj.core.domain.receivables.entries import Share
from zdroj.core.services.receivables import bank
from zdroj.core.services.receivables.bank import Suggestion, Waiting
from zdroj.core.services.register.search import Hit
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.lists import ListView
from zdroj.gui.common.operations import progress
from zdroj.gui.common.screen import Screen
from zdroj.gui.common.widgets import STRETCH, Notice, button, label, row
from zdroj.gui.payments.slips import SplitDialog
from zdroj.gui.payments.statements import (
    TRANSFER_COLUMNS,
    WHOSE,
    import_statement,
    save_invented_statement,
    transfer_cells,
)
from zdroj.gui.search import SearchBox
from zdroj.reports.common.table import Column, Kind, Row, Table

_SUGGESTIONS = (
    Column("Klawisz", width=7),
    WHOSE,
    Column("Adres", width=26),
    Column("Saldo", Kind.AMOUNT, 10),
    Column("Co pasuje", width=36),
)
_HINT = (
    "Enter albo 1 księguje pierwszą podpowiedź, 2–8 kolejne. I: "
    "inny odbiorca. P: podział. Delete: nie za wodę."
)


class WaitingTab(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        empty = (
            "Żaden przelew nie czeka. Wczytaj wyciąg: pewne wpłaty zaksięgują się same, a reszta trafi tutaj."
        )
        self._list = listed = ListView[Waiting](
            desk, "Przelewy do wyjaśnienia", partial(self._accept, 0), empty=empty
        )
        self._suggestions = ListView[Suggestion](
            desk, "Podpowiedzi", self._accept_suggestion, empty="Brak podpowiedzi."
        )
        self._suggestions.setSortingEnabled(False)
        self._suggestions.setFixedHeight(165)
        self._search, self._count = SearchBox(desk, "Inny odbiorca", ""), label(role="heading", wrap=False)
        self._answer = Notice(_HINT, "note")
        listed.selectionModel().currentRowChanged.connect(self._suggest)
        self._search.found.connect(self._book_to)
        keys: dict[str, Callable[[], object]] = {
            "I": self._search.setFocus,
            "P": listed.on_current(self._split),
            "Del": listed.on_current(self._set_aside),
            **{str(at + 1): listed.on_current(partial(self._accept, at)) for at in range(SUGGESTIONS)},
        }
        for key, action in keys.items():
            QShortcut(QKeySequence(key), listed, action, context=Qt.ShortcutContext.WidgetShortcut)
        buttons = [button("Wczytaj wyciąg…", partial(import_statement, desk), primary=True)]
        if desk.is_demo:
            buttons.append(button("Zapisz zmyślony wyciąg…", partial(save_invented_statement, desk)))
        top = row(*buttons, STRETCH, self._count)
        actions = row(
            button("Zaksięguj", self._suggestions.on_current(self._accept_suggestion)),
            self._search,
            button("Podziel…", keys["P"]),
            button("Nie za wodę", keys["Del"]),
            grow=self._search,
        )
        self.lay_out_tab(top, listed, self._suggestions, actions, self._answer, grow=listed)
        self.setFocusProxy(listed)

    def refresh(self) -> None:
        self._answer.say(_HINT, "note")
        self.load(partial(bank.waiting, self.desk.db, progress), self._show)

    def _show(self, waiting: list[Waiting]) -> None:
        rows = [transfer_cells(each.stored.transfer) for each in waiting]
        self._list.put(Table("Przelewy do wyjaśnienia", TRANSFER_COLUMNS, rows), waiting)
        self._count.setText(f"Do wyjaśnienia: {polish.number(len(waiting))}")
        self._suggest()
        if waiting and not self._search.hasFocus():
            self._list.setFocus()

    def _suggest(self) -> None:
        chosen = self._list.current()
        suggestions = chosen.suggestions if chosen else []
        rows: list[Row] = [
            (
                str(key) if key <= SUGGESTIONS else "",
                each.customer.party.name if each.customer else "",
                each.customer.party.full_address if each.customer else "",
                each.balance,
                each.reasons,
            )
            for key, each in enumerate(suggestions, 1)
        ]
        self._suggestions.put(Table("Podpowiedzi", _SUGGESTIONS, rows), suggestions)
        self._suggestions.go_to(0)

    def _settle(self, chosen: Waiting, work: Callable[[], object], outcome: str) -> None:
        # On the window's thread, so that keys typed meanwhile wait their turn.
        try:
            work()
        except Refusal as refusal:
            self._answer.say(str(refusal), "refusal")
            return
        said = f"{polish.money(chosen.stored.transfer.amount)}: {outcome}."
        self._answer.say(said, "good", ("Cofnij", partial(self._undo, chosen)))
        self._list.setFocus()
        self._show([each for each in self._list.items if each is not chosen])
        self.desk.announce(self)

    def _undo(self, chosen: Waiting) -> None:
        self.desk.change("Cofanie", partial(bank.undo, self.desk.db, chosen.stored.id))

    def _accept(self, position: int, chosen: Waiting) -> None:
        if position < len(chosen.suggestions):
            self._accept_suggestion(chosen.suggestions[position])
        else:
            self._search.setFocus()

    def _accept_suggestion(self, suggestion: Suggestion) -> None:
        if chosen := self._list.current():
            whose = f"zaksięgowano, {suggestion.customer.party.name}" if suggestion.customer else "zapisano"
            self._settle(chosen, partial(bank.accept, self.desk.db, chosen.stored.id, suggestion), whose)

    def _book_to(self, hit: Hit) -> None:
        if chosen := self._list.current():
            shares = [Share(hit.customer_id, chosen.stored.transfer.amount, hit.invoice_id)]
            self._settle(
                chosen,
                partial(bank.book, self.desk.db, chosen.stored.id, shares),
                f"zaksięgowano, {hit.label}",
            )

    def _set_aside(self, chosen: Waiting) -> None:
        self._settle(
            chosen, partial(bank.set_aside, self.desk.db, chosen.stored.id), "odłożono, to nie za wodę"
        )

    def _split(self, chosen: Waiting) -> None:
        SplitDialog(self.desk, chosen.stored)
