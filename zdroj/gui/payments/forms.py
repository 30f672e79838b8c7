"""Forms that add an entry to one customer's account."""

from collections.abc import Callable
from functools import partial

from zdroj.core.domain.common import polish
from zdroj.core.domain.office.parties import Customer
from zdroj.core.domain.receivables.account import Account
from zdroj.core.domain.receivables.entries import Entry, Method
from zdroj.core.domain.receivables.interest import Regime
from zdroj.core.services.receivables import accounts, interest, payments
from zdroj.core.services.receivables.payments import Receipt
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import CheckField, ChoiceField, DateField, NumberField, TextField
from zdroj.gui.common.forms import FormDialog
from zdroj.gui.documents.reports import preview_report
from zdroj.reports.receivables.accounts import balance_text, receipt_report

_METHODS = [(method.label, method) for method in Method]


def _form(desk: Desk, title: str, customer: Customer, more: str = "") -> tuple[FormDialog, Account]:
    account = accounts.get_history(desk.db, customer.id, desk.today).account
    party, state = customer.party, balance_text(account.balance, account.interest)
    return FormDialog(
        desk, title, f"{party.name}, {party.full_address}: {state}. {more}".strip(), 660
    ), account


def _invoice_field(
    dialog: FormDialog, account: Account, anything: str, chosen: int | None = None
) -> ChoiceField[int | None]:
    offered: list[tuple[str, int | None]] = [
        (f"{debt.name}: {balance_text(debt.unpaid, debt.interest_due)}", debt.invoice_id)
        for debt in account.open_debts
        if debt.invoice_id
    ]
    return dialog.add("invoice", "Za fakturę", ChoiceField([(anything, None), *offered], chosen))


def print_receipt(desk: Desk, entry: Entry) -> None:
    preview_report(desk, receipt_report(payments.get_receipt(desk.db, entry)))


def _submit_with_receipt(dialog: FormDialog, verb: str, prepare: Callable[[], Callable[[], Receipt]]) -> None:
    desk, printed = dialog.desk, dialog.add("receipt", "", CheckField("Drukuj pokwitowanie", True))

    def done(receipt: Receipt, is_wanted: bool) -> None:
        what = f"{receipt.entry.kind.label} {polish.money(receipt.entry.amount)}"
        desk.say(f"{what}, {receipt.customer.party.name}: {balance_text(receipt.balance, receipt.interest)}.")
        if is_wanted:
            preview_report(desk, receipt_report(receipt))

    dialog.submit(verb, prepare, lambda receipt: done(receipt, printed.value()))


def take_payment(desk: Desk, customer: Customer, invoice_id: int | None = None) -> None:
    dialog, account = _form(desk, "Wpłata", customer)
    amount = dialog.add("amount", "Kwota", NumberField(places=2))
    invoice = _invoice_field(dialog, account, "od najstarszej należności", invoice_id)
    method = dialog.add("method", "Sposób", ChoiceField(_METHODS))
    on, note = dialog.add_day("on", "Data wpłaty"), dialog.add("note", "Uwagi", TextField())

    def suggest() -> None:
        if not amount.isModified():
            amount.put(account.owed_on(invoice.value()) or None)

    suggest()
    invoice.currentIndexChanged.connect(suggest)
    _submit_with_receipt(
        dialog,
        "Przyjmij",
        lambda: partial(
            payments.pay,
            desk.db,
            customer.id,
            amount=amount.value(),
            on=on.value(),
            method=method.value(),
            invoice_id=invoice.value(),
            note=note.value(),
        ),
    )


def refund(desk: Desk, customer: Customer) -> None:
    dialog, account = _form(desk, "Zwrot nadpłaty", customer)
    amount = dialog.add("amount", "Kwota", NumberField(account.overpayment, 2))
    method = dialog.add(
        "method", "Sposób", ChoiceField([(m.label, m) for m in (Method.TRANSFER, Method.CASH)])
    )
    on = dialog.add_day("on", "Data zwrotu")
    _submit_with_receipt(
        dialog,
        "Zapisz",
        lambda: partial(payments.refund, desk.db, customer.id, amount.value(), on.value(), method.value()),
    )


def request_refund(desk: Desk, customer: Customer) -> None:
    dialog, _ = _form(desk, "Wniosek o zwrot nadpłaty", customer, "Termin zwrotu będzie na ekranie Start.")
    on = dialog.add_day("on", "Wniosek wpłynął")
    dialog.submit("Zapisz", lambda: partial(payments.request_refund, desk.db, customer.id, on.value()))


def write_off(desk: Desk, customer: Customer) -> None:
    dialog, account = _form(desk, "Umorzenie", customer)
    amount = dialog.add("amount", "Należność", NumberField(0, 2))
    waived = dialog.add("interest", "Odsetki", NumberField(0, 2))
    invoice = _invoice_field(dialog, account, "od najstarszej należności")
    basis, on = (
        dialog.add("note", "Podstawa", TextField(hint="np. decyzja wójta")),
        dialog.add_day("on", "Z dniem"),
    )
    dialog.submit(
        "Umórz",
        lambda: partial(
            payments.write_off,
            desk.db,
            customer.id,
            amount=amount.value(),
            interest=waived.value(),
            on=on.value(),
            basis=basis.value(),
            invoice_id=invoice.value(),
        ),
    )


def opening_balance(desk: Desk, customer: Customer) -> None:
    dialog, _ = _form(desk, "Saldo początkowe", customer, "Nadpłatę wpisz z minusem.")
    amount, on = (
        dialog.add("amount", "Kwota", NumberField(places=2, signed=True)),
        dialog.add_day("on", "Na dzień"),
    )
    due_on = dialog.add("due_on", "Termin płatności minął", DateField())
    dialog.form.text("Bez terminu płatności odsetki od tego salda nie biegną.")
    dialog.submit(
        "Zapisz",
        lambda: partial(
            payments.set_opening_balance, desk.db, customer.id, amount.value(), on.value(), due_on.optional()
        ),
    )


def change_regime(desk: Desk, customer: Customer, known: Regime) -> None:
    dialog, _ = _form(desk, "Rodzaj odsetek", customer)
    regime = dialog.add("regime", "Odsetki", ChoiceField([(each.label, each) for each in Regime], known))
    starts_on = dialog.add("starts_on", "Od dnia", DateField(desk.today))
    dialog.submit(
        "Zapisz",
        lambda: partial(interest.set_regime, desk.db, customer.id, starts_on.value(), regime.value()),
    )


def reverse(desk: Desk, entry: Entry) -> None:
    if entry.is_document:
        desk.say("Faktury się nie stornuje. Wystaw do niej korektę.")
        return
    about = (
        f"{entry.label} {polish.money(entry.amount)} z {polish.day(entry.on)} "
        "zostanie na koncie, razem ze stornem."
    )
    dialog = FormDialog(
        desk, "Storno", about + (" Przelew wróci do wyjaśnienia." if entry.transfer_id else "")
    )
    reason = dialog.add("note", "Przyczyna", TextField("Pomyłka"))
    day = max(desk.today, entry.on)  # an entry with a mistyped year is reversed on its own day
    on = dialog.add("on", "Z dniem", DateField(day, today=day))
    dialog.form.reveal(not entry.transfer_id and entry.on <= desk.today, on)
    dialog.submit(
        "Wystornuj", lambda: partial(payments.reverse, desk.db, entry.id, on.value(), reason.value())
    )
