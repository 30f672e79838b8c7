"""A customer's account, on any day."""

from functools import partial

from PySide6.QtWidgets import QDialog

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.identifiers import own_account
from zdroj.core.domain.office.parties import Customer
from zdroj.core.domain.receivables.entries import Entry
from zdroj.core.services.office import office
from zdroj.core.services.receivables import accounts
from zdroj.core.services.receivables.accounts import History
from zdroj.core.services.receivables.letters import sent_letters
from zdroj.gui.arrears import letters
from zdroj.gui.common import dialogs
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import DateField
from zdroj.gui.common.lists import ListView
from zdroj.gui.common.widgets import STRETCH, Choice, button, column, label, menu_button, row, tabs
from zdroj.gui.documents.reports import preview_report
from zdroj.gui.payments import forms
from zdroj.reports.receivables.accounts import account_report, balance_text, history_table, open_debts_table
from zdroj.reports.receivables.collection import sent_table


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
        self._open = ListView[None](desk, "Niezapłacone", empty="Wszystko zapłacone.")
        self._letters = letters.sent_list(desk)
        pages = tabs({"Zapisy": self._entries, "Niezapłacone": self._open, "Pisma": self._letters})
        buttons = row(
            button("Przyjmij wpłatę…", partial(forms.take_payment, desk, customer), primary=True),
            menu_button("Zaznaczony zapis", self._entry_choices),
            menu_button("Inne zapisy", self._other_choices),
            menu_button("Napisz pismo", lambda: letters.choices(desk, [customer])),
            STRETCH,
            button("Drukuj…", self._print),
            button("Zamknij", self.reject),
        )
        top = row(label("Stan na dzień", wrap=False), self._day, self._state, grow=self._state)
        title = label(f"Konto: {customer.party.name}", "title")
        self.setLayout(column(title, top, self._terms, pages, buttons, grow=pages))
        desk.changed.connect(self._refresh)
        self._refresh()
        dialogs.fit(self, 1100, 620)
        dialogs.show(self)
        self._entries.setFocus()

    def _refresh(self) -> None:
        db, customer = self._desk.db, self._customer
        self._history = history = accounts.get_history(
            db, customer.id, self._day.understood() or self._desk.today
        )
        self._state.setText(balance_text(history.account.balance, history.account.interest))
        own = own_account(office.get_office(db).settings.account_prefix, customer.number)
        self._terms.setText(
            f"Odsetki: {history.regime.label}"
            + (f" · Rachunek indywidualny: {polish.account(own)}" if own else "")
        )
        self._entries.put(history_table(history), history.entries[::-1])
        self._open.put(open_debts_table(history.account))
        sent = sent_letters(db, customer.id)
        self._letters.put(sent_table(sent), sent)

    def _entry_choices(self) -> list[Choice]:
        desk, entry = self._desk, self._entries.current()
        offered: list[Choice] = [("Storno…", self._entries.on_current(partial(forms.reverse, desk)))]
        if entry and entry.method and not entry.reverses_id:
            offered.append(("Pokwitowanie…", partial(forms.print_receipt, desk, entry)))
        return offered

    def _other_choices(self) -> list[Choice]:
        desk, customer = self._desk, self._customer
        return [
            ("Zwrot nadpłaty…", partial(forms.refund, desk, customer)),
            ("Wniosek o zwrot nadpłaty…", partial(forms.request_refund, desk, customer)),
            ("Umorzenie…", partial(forms.write_off, desk, customer)),
            ("Saldo początkowe…", partial(forms.opening_balance, desk, customer)),
            ("Rodzaj odsetek…", partial(forms.change_regime, desk, customer, self._history.regime)),
        ]

    def _print(self) -> None:
        preview_report(
            self._desk, account_report(office.get_office(self._desk.db), self._customer, self._history)
        )
