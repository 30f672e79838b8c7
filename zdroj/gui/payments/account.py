"""A customer's account, on any day."""

from functools import partial

from PySide6.QtWidgets import QDialog

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.identifiers import own_account
from zdroj.core.domain.office.parties import Customer
from zdroj.core.domain.receivables.entries import Entry, EntryKind
from zdroj.core.domain.receivables.items import Debt
from zdroj.core.services.office import office
from zdroj.core.services.receivables import accounts
from zdroj.core.services.receivables.accounts import History
from zdroj.core.services.receivables.cases import get_case
from zdroj.core.services.receivables.debts import heirs_of
from zdroj.core.services.receivables.letters import sent_letters
from zdroj.gui.arrears import letters, steps
from zdroj.gui.common import dialogs
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import DateField
from zdroj.gui.common.lists import ListView
from zdroj.gui.common.theme import colours
from zdroj.gui.common.widgets import STRETCH, Choice, Notice, button, column, label, menu_button, row, tabs
from zdroj.gui.documents.reports import preview_report
from zdroj.gui.moving import old_invoices
from zdroj.gui.payments import debt_forms, forms
from zdroj.reports.receivables.accounts import (
    account_report,
    heirs_text,
    history_table,
    items_in_order,
    items_table,
    state_text,
)
from zdroj.reports.receivables.collection import case_text, newest_first, timeline_table


class AccountDialog(QDialog):
    """Opens itself."""

    _history: History

    def __init__(self, desk: Desk, customer: Customer) -> None:
        super().__init__(dialogs.front(desk.window))
        self.setWindowTitle("Konto odbiorcy")
        self._desk, self._customer = desk, customer
        self._day, self._state, self._terms = (
            DateField(desk.today),
            label(role="heading"),
            label(role="muted"),
        )
        self._day.setAccessibleName("Stan na dzień")
        self._day.textChanged.connect(self._refresh)
        self._entries = ListView[Entry](desk, "Zapisy na koncie", empty="Do tego dnia nie ma zapisów.")
        self._entries.choices = self._entry_choices
        self._items = ListView[Debt](desk, "Należności", empty="Do tego dnia niczego nie naliczono.")
        self._items.rows.ground = self._ground
        self._papers = steps.timeline(desk)
        self._next = Notice()
        self._pages = pages = tabs(
            {"Należności": self._items, "Zapisy": self._entries, "Pisma i windykacja": self._papers}
        )
        buttons = row(
            button("Przyjmij wpłatę…", partial(forms.take_payment, desk, customer), primary=True),
            menu_button("Zaznaczony wiersz", self._row_choices),
            menu_button("Inne zapisy", self._other_choices),
            menu_button("Napisz pismo", lambda: letters.choices(desk, [customer])),
            menu_button("Windykacja", partial(steps.choices, desk, customer)),
            STRETCH,
            button("Drukuj…", self._print),
            button("Zamknij", self.reject),
        )
        top = row(label("Stan na dzień", wrap=False), self._day, self._state, grow=self._state)
        title = label(f"Konto: {customer.party.name}", "title")
        self.setLayout(column(title, top, self._terms, self._next, pages, buttons, grow=pages))
        desk.day_changed.connect(self._day.follow_day)
        desk.changed.connect(self._refresh)
        self._refresh()
        dialogs.fit(self, 1180, 640)
        dialogs.show(self)
        self._items.setFocus()

    def _refresh(self) -> None:
        db, customer = self._desk.db, self._customer
        self._history = history = accounts.get_history(
            db, customer.id, self._day.understood() or self._desk.today
        )
        self._state.setText(state_text(history.account))
        own = own_account(office.get_office(db).settings.account_prefix, customer.number)
        self._terms.setText(
            f"Odsetki: {history.regime.label}"
            f"{' (nie od not wewnętrznych)' if any(e.is_internal for e in history.entries) else ''}"
            + (f" · Rachunek indywidualny: {polish.account(own)}" if own else "")
        )
        self._entries.put(history_table(history), history.entries[::-1])
        items = items_in_order(history.account)
        self._items.put(items_table(history.account, items), items)
        case = get_case(db, customer.id, history.account.day)
        papers = newest_first(sent_letters(db, customer.id), case.all_steps)
        self._papers.put(timeline_table(papers, case), papers)
        self._next.say(f"{heirs_text(heirs_of(db, customer.id))} {case_text(case)}".strip(), "note")

    def _ground(self, number: int) -> str:
        is_late = self._items.items[number].overdue_on(self._history.account.day)
        return colours().warning_ground if is_late else ""

    def _row_choices(self) -> list[Choice]:
        page, debt = self._pages.currentWidget(), self._items.current()
        if page is self._papers:
            return self._papers.choices()
        if page is self._items and debt:
            self._entries.select(lambda entry: entry.key == debt.key)
        return self._entry_choices()

    def _entry_choices(self) -> list[Choice]:
        desk, entry = self._desk, self._entries.current()
        offered: list[Choice] = [("Storno…", self._entries.on_current(partial(forms.reverse, desk)))]
        if entry and entry.is_old_invoice and not entry.reverses_id:
            offered.insert(
                0, ("Korekta dawnej faktury…", partial(old_invoices.correct, desk, self._customer, entry))
            )
        if entry and entry.method:
            offered.append(("Pokwitowanie…", partial(forms.print_receipt, desk, entry)))
            if entry.kind is EntryKind.PAYMENT and not entry.reverses_id:
                offered.append(("Zalicz na inne należności…", partial(forms.reallocate, desk, entry)))
        return offered

    def _other_choices(self) -> list[Choice]:
        desk, customer = self._desk, self._customer
        return [
            ("Zwrot nadpłaty…", partial(forms.refund, desk, customer)),
            ("Wniosek o zwrot nadpłaty…", partial(forms.request_refund, desk, customer)),
            ("Umorzenie…", partial(debt_forms.write_off, desk, customer)),
            ("Saldo początkowe…", partial(debt_forms.opening_balance, desk, customer)),
            ("Rodzaj odsetek…", partial(debt_forms.change_regime, desk, customer, self._history.regime)),
        ]

    def _print(self) -> None:
        preview_report(
            self._desk, account_report(office.get_office(self._desk.db), self._customer, self._history)
        )
