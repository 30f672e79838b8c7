"""Another program's invoices on a customer's card, and the form that corrects one."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QWidget

from zdroj.core.domain.common import polish
from zdroj.core.domain.moving.old_lines import Position
from zdroj.core.domain.office.parties import Customer
from zdroj.core.domain.receivables.account import Account
from zdroj.core.domain.receivables.entries import Entry
from zdroj.core.domain.tariffs.tariff import Service
from zdroj.core.services.billing.corrections import Request
from zdroj.core.services.billing.issuing import Issued
from zdroj.core.services.moving.old_corrections import correct_old_invoice
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import CheckField, DateField, NumberField, TextField
from zdroj.gui.common.forms import FormDialog
from zdroj.gui.common.lists import ListView
from zdroj.gui.common.widgets import STRETCH, button, column, row
from zdroj.gui.invoices.cause import Cause
from zdroj.gui.invoices.review import issue_after_review
from zdroj.reports.common.table import Column, Kind, Row, Table

_COLUMNS = (
    Column("Numer", width=16),
    Column("Wystawiona", Kind.DATE, 11),
    Column("Termin", Kind.DATE, 11),
    Column("Do zapłaty", Kind.AMOUNT, 10),
    Column("Stan", width=19),
)
_SERVICES = (Service.WATER, Service.SEWAGE, Service.WATER_FEE, Service.SEWAGE_FEE)


def _position_fields(
    dialog: FormDialog, service: Service, to_zero: CheckField
) -> Callable[[], Position | None]:
    name = service.label
    changes = dialog.add(service, "", CheckField(f"Zmienia się: {name.lower()}"))
    quantity_was = dialog.add(
        f"{service}_was", f"{name}: ilość była", NumberField(None if service.by_volume else 1)
    )
    price_was = dialog.add(f"{service}_price_was", f"{name}: cena netto była", NumberField(places=2))
    quantity = dialog.add(f"{service}_now", f"{name}: ilość ma być", NumberField())
    price = dialog.add(f"{service}_price", f"{name}: cena netto ma być", NumberField(places=2))
    for field in (quantity, price):
        field.setPlaceholderText("bez zmiany")
    dialog.form.reveal_with(changes, quantity_was, price_was, quantity, price)
    to_zero.toggled.connect(lambda: changes.setChecked(False))
    to_zero.toggled.connect(lambda is_on: dialog.form.reveal(not is_on, changes))

    def read() -> Position | None:
        if not changes.value():
            return None
        was = quantity_was.value(), price_was.value()
        now = quantity.optional(), price.optional()
        return Position(
            service, *was, was[0] if now[0] is None else now[0], was[1] if now[1] is None else now[1]
        )

    return read


def correct(desk: Desk, customer: Customer, old: Entry) -> None:
    about = (
        f"Faktura {old.number} z {polish.day(old.issued_on or old.on)}, {customer.party.name}. "
        "Program nie zna jej pozycji: przepisz z niej, albo z ostatniej korekty, te, które się zmieniają."
    )
    dialog = FormDialog(desk, "Korekta dawnej faktury", about, 680)
    to_zero = dialog.add("to_zero", "", CheckField("Skoryguj całą fakturę do zera"))
    positions = [_position_fields(dialog, service, to_zero) for service in _SERVICES]
    gross = dialog.add("gross", "Cała faktura, brutto", NumberField(old.amount, 2))
    dialog.form.reveal(old.gross is None, gross)
    sold_on = dialog.add("sold_on", "Data sprzedaży z faktury", DateField(old.issued_on))
    ksef = dialog.add("ksef_number", "Jej numer KSeF", TextField(hint="puste, jeśli wystawiono ją poza KSeF"))
    dialog.form.reveal(customer.is_business, ksef)
    reason, day = (
        dialog.add("reason", "Przyczyna korekty", TextField()),
        dialog.add_day("issue_date", "Data wystawienia"),
    )

    cause = Cause()

    def issue(dry_run: bool) -> Callable[[], Sequence[Issued]]:
        return partial(
            correct_old_invoice,
            desk.db,
            old.number,
            None if to_zero.value() else [found for read in positions if (found := read())],
            Request(reason.value(), day.value(), dry_run, cause.arose_on(dry_run)),
            gross=gross.optional(),
            ksef_number=ksef.value(),
            sold_on=sold_on.value(),
        )

    issue_after_review(dialog, issue, cause=cause)


class OldInvoicesPanel(QWidget):
    _customer: Customer

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.listed = ListView[Entry](desk, "Dawne faktury", lambda old: correct(desk, self._customer, old))
        layout = column(self.listed, row(button("Wystaw korektę…", self.listed.open), STRETCH))
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)

    def put(self, customer: Customer, account: Account) -> None:
        self._customer, debts = customer, [each for each in account.debts if each.entry.is_old_invoice]
        rows: list[Row] = [
            (e.name, e.entry.issued_on, e.due_on, e.unpaid, e.standing(account.day)) for e in debts
        ]
        self.listed.put(
            Table(f"Dawne faktury: {customer.party.name}", _COLUMNS, rows), [e.entry for e in debts]
        )
