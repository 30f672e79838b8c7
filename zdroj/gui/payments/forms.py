"""Forms for money on one customer's account: payments, refunds and reversals."""

from collections.abc import Callable
from functools import partial

from zdroj.core.domain.common import polish
from zdroj.core.domain.office.parties import Customer
from zdroj.core.domain.receivables.account import Account
from zdroj.core.domain.receivables.entries import Entry, EntryKind, Method
from zdroj.core.services.receivables import accounts, cases, entries, payments, receipts
from zdroj.core.services.receivables.receipts import Receipt
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import CheckField, ChoiceField, DateField, NumberField, TextField
from zdroj.gui.common.forms import FormDialog
from zdroj.gui.documents.reports import preview_report
from zdroj.gui.payments.items_field import ItemsField
from zdroj.reports.receivables.accounts import balance_text, receipt_report

# A collector's payments come in on a list, under the collector's name.
_METHODS = [(method.label, method) for method in Method if method is not Method.COLLECTOR]
_OLDEST_FIRST = "Bez zaznaczenia wpłata idzie na najstarsze należności. Kwotę przy należności można zmienić."


def account_form(desk: Desk, title: str, customer: Customer, more: str = "") -> tuple[FormDialog, Account]:
    account = accounts.get_history(desk.db, customer.id, desk.today).account
    party, state = customer.party, balance_text(account.balance, account.interest)
    about = f"{party.name}, {party.full_address}: {state}. {more}".strip()
    return FormDialog(desk, title, about, 760), account


def print_receipt(desk: Desk, entry: Entry) -> None:
    preview_report(desk, receipt_report(receipts.get_receipt(desk.db, entry)))


def _submit_with_receipt(dialog: FormDialog, verb: str, prepare: Callable[[], Callable[[], Receipt]]) -> None:
    desk, printed = dialog.desk, dialog.add("receipt", "", CheckField("Drukuj pokwitowanie", True))

    def done(receipt: Receipt, is_wanted: bool) -> None:
        what = f"{receipt.entry.kind.label} {polish.money(receipt.entry.amount)}"
        desk.say(f"{what}, {receipt.customer.party.name}: {balance_text(receipt.balance, receipt.interest)}.")
        if is_wanted:
            preview_report(desk, receipt_report(receipt))

    dialog.submit(verb, prepare, lambda receipt: done(receipt, printed.value()))


def take_payment(desk: Desk, customer: Customer, invoice_id: int | None = None) -> None:
    dialog, account = account_form(desk, "Wpłata", customer)
    case = cases.get_case(desk.db, customer.id, desk.today)
    amount = dialog.add("amount", "Kwota", NumberField(places=2))
    method = dialog.add("method", "Sposób", ChoiceField(_METHODS))
    on, note = dialog.add_day("on", "Data wpłaty"), dialog.add("note", "Uwagi", TextField())
    # A consumer isn't asked for barred debts, so where there are any, the others come ticked.
    ticked = account.of_invoice(invoice_id) or (case.demandable if case.left_out else [])
    items = ItemsField(account.open_debts, ticked, with_amounts=True, barred=case.left_out).add_to(dialog)
    dialog.form.reveal(bool(account.open_debts), dialog.form.text(_OLDEST_FIRST))

    def suggest() -> None:
        if not amount.isModified():
            amount.put(items.ticked_sum() or case.to_collect or None)

    suggest()
    items.itemChanged.connect(suggest)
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
            note=note.value(),
            named=items.named(),
        ),
    )


def reallocate(desk: Desk, entry: Entry) -> None:
    about = f"Wpłata {polish.money(entry.amount)} z {polish.day(entry.on)}. Pokwitowanie się nie zmieni."
    dialog = FormDialog(desk, "Zaliczenie wpłaty", about, 760)
    before = accounts.get_account_without(desk.db, entry)
    known = {each.item: each.amount for each in entry.named}
    ticked = (
        [d for d in before.open_debts if d.key in known] if known else before.of_invoice(entry.invoice_id)
    )
    items = ItemsField(before.open_debts, ticked, with_amounts=True, amounts=known).add_to(dialog)
    dialog.form.text(_OLDEST_FIRST if before.open_debts else "W tym dniu nie było nic do zapłaty.")
    dialog.submit("Zapisz", lambda: partial(payments.reallocate, desk.db, entry.id, items.named()))


def refund(desk: Desk, customer: Customer) -> None:
    dialog, account = account_form(desk, "Zwrot nadpłaty", customer)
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
    dialog, _ = account_form(
        desk, "Wniosek o zwrot nadpłaty", customer, "Termin zwrotu będzie na ekranie Start."
    )
    on = dialog.add_day("on", "Wniosek wpłynął")
    dialog.submit("Zapisz", lambda: partial(payments.request_refund, desk.db, customer.id, on.value()))


def reverse(desk: Desk, entry: Entry) -> None:
    if entry.is_document:
        desk.say("Faktury się nie stornuje. Wystaw do niej korektę.")
        return
    about = (
        f"{entry.label} {polish.money(entry.amount)} z {polish.day(entry.on)} "
        "zostanie na koncie, razem ze stornem."
    )
    if entry.transfer_id:
        about += " Przelew wróci do wyjaśnienia."
    if entry.kind in (EntryKind.PASSED_TO_HEIRS, EntryKind.INHERITED):
        about += " Dług wróci od wszystkich spadkobierców."
    dialog = FormDialog(desk, "Storno", about)
    reason = dialog.add("note", "Przyczyna", TextField("Pomyłka"))
    day = max(desk.today, entry.on)  # an entry with a mistyped year is reversed on its own day
    on = dialog.add("on", "Z dniem", DateField(day, today=day))
    dialog.form.reveal(not entry.transfer_id and entry.on <= desk.today, on)
    dialog.submit(
        "Wystornuj", lambda: partial(entries.reverse, desk.db, entry.id, on.value(), reason.value())
    )
