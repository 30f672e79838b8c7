"""The steps of a move in their order, each with what has been done and its button."""

from functools import partial

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.money import ZERO, total
from zdroj.core.services.moving.record import Move, get_move
from zdroj.core.services.moving.retaking import take_back_old_invoices
from zdroj.core.services.register.readings import remove_history
from zdroj.gui.common.desk import Desk, Page
from zdroj.gui.common.operations import progress
from zdroj.gui.common.screen import Screen
from zdroj.gui.common.widgets import STRETCH, button, column, label, panel, row, scrolling, set_role
from zdroj.gui.documents.reports import preview_report
from zdroj.gui.importing import sheets
from zdroj.gui.moving import trial
from zdroj.gui.settings.numbering import edit_numbering
from zdroj.gui.tariffs.editor import TariffEditor
from zdroj.reports.moving.record import record_report, verdict

_ABOUT = {
    "Taryfa": "Wpisz ceny swojej gminy. Kody grup najlepiej nadaj takie jak w starym programie.",
    "Kartoteka": "Odbiorcy i wodomierze, z ostatnim rozliczonym stanem i saldem, w dowolnym układzie.",
    "Dawne odczyty": "Najlepiej z roku. Dzięki nim od razu działają szacunki, ostrzeżenia i wykresy.",
    "Niezapłacone faktury": "Salda zostaną rozpisane na faktury, od których liczą się odsetki.",
    "Numeracja": "Podaj wzór numeru i następny numer po ostatnim ze starego programu.",
    "Okres próbny": "Program przeliczy okres rozliczony już w starym i porówna faktury. Niczego nie wystawi.",
    "Protokół": "Liczby, salda i wynik porównania, do podpisu skarbnika.",
}


class MovingScreen(Screen):
    _move: Move

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, "Przeniesienie ze starego programu")
        self._buttons = [
            button("Taryfa…", self._open_tariffs),
            button("Wczytaj kartotekę…", partial(sheets.import_register_sheet, desk)),
            button("Wczytaj dawne odczyty…", partial(sheets.import_history_sheet, desk)),
            button("Wczytaj faktury…", partial(sheets.import_debts_sheet, desk)),
            button("Ustaw numerację…", partial(edit_numbering, desk)),
            button("Porównaj okres…", lambda: trial.start(desk, self._move)),
            button("Pokaż protokół…", lambda: preview_report(desk, record_report(self._move))),
        ]
        question = "Usunąć wszystkie dawne odczyty? Stany początkowe zostaną, a plik można wczytać ponownie."
        undoing = "Wystornować wszystkie dawne faktury? Salda początkowe wrócą do stanu sprzed ich wczytania."
        self._extras = {
            2: button(
                "Usuń dawne odczyty…",
                partial(desk.change_if_sure, question, "Usuń", partial(remove_history, desk.db)),
            ),
            3: button(
                "Cofnij wczytanie…",
                partial(desk.change_if_sure, undoing, "Cofnij", partial(take_back_old_invoices, desk.db)),
            ),
            5: button("Pokaż różnice", partial(trial.show_differences, desk)),
        }
        self._titles, self._states = (
            [label(role="heading", wrap=False) for _ in _ABOUT],
            [label() for _ in _ABOUT],
        )
        cards = []
        for at, (title, state, action) in enumerate(
            zip(self._titles, self._states, self._buttons, strict=True)
        ):
            title.setFixedWidth(230)
            action.setMinimumWidth(200)
            action.setEnabled(False)
            parts = [title, state, *filter(None, [self._extras.get(at)]), action]
            cards.append(panel(row(*parts, grow=state), "card", 12))
        steps = scrolling(panel(column(*cards, STRETCH)))
        about = label(
            "Każdy krok poza dwoma pierwszymi można pominąć. Tę listę znajdziesz też w Ustawieniach.", "muted"
        )
        self.lay_out([button("Przejdź do pracy", partial(desk.go, Page.START))], about, steps, grow=steps)

    def refresh(self) -> None:
        self.load(partial(get_move, self.desk.db, self.desk.today, progress), self._show)

    def _show(self, move: Move) -> None:
        self._move, done = move, _done(move)
        # One that she has passed over isn't offered as the next again.
        next_step = max((at + 1 for at, text in enumerate(done) if text), default=0) if move.tariffs else 0
        for at, (name, about) in enumerate(_ABOUT.items()):
            self._titles[at].setText(f"{at + 1}. {name}{' (gotowe)' if done[at] and at != 5 else ''}")
            self._states[at].setText(done[at] or about)
            set_role(self._states[at], "" if done[at] else "muted")
            set_role(self._buttons[at], "primary" if at == next_step else "")
            self._buttons[at].setEnabled(at == 0 or bool(move.points if at > 1 else move.tariffs))
        self._extras[2].setVisible(bool(move.history))
        self._extras[3].setVisible(any(each.invoices for each in move.balances))
        self._extras[5].setVisible(bool(move.compared and not move.compared.agrees))
        self.setFocusProxy(self._buttons[next_step])

    def _open_tariffs(self) -> None:
        if self._move.tariffs:
            self.desk.go(Page.SETTINGS, "Taryfy")
        else:
            TariffEditor(self.desk)


def _done(move: Move) -> list[str]:
    """For each step; empty for one that is still to do."""
    number, compared = polish.number, move.compared
    invoices = [entry for each in move.balances for entry in each.invoices]
    register = (
        f"Odbiorcy: {number(move.customers)}, punkty: {number(move.points)}, "
        f"wodomierze: {number(sum(move.meters.values()))}. "
        f"Salda razem: {polish.money(total(each.balance for each in move.balances))}."
    )
    debts = f"Faktury: {number(len(invoices))}, na {polish.money(total(each.amount for each in invoices))}."
    if rest := total(max(each.balance - each.in_invoices, ZERO) for each in move.balances):
        debts += f" Długi bez faktur: {polish.money(rest)}."
    numbers = [each.first_number(move.today) for each in (move.invoices, move.corrections)]
    is_numbered = move.is_numbering_set and not move.invoices.would_repeat
    return [
        "; ".join(f"{name}, od {polish.day(starts_on)}" for name, starts_on in move.tariffs),
        register if move.points else "",
        f"Odczyty: {number(move.history)}." if move.history else "",
        debts if invoices else "",
        f"Następna faktura: {numbers[0]}. Następna korekta: {numbers[1]}." if is_numbered else "",
        f"Za {polish.period(compared.trial.period)}. {verdict(compared)}" if compared else "",
        "",
    ]
