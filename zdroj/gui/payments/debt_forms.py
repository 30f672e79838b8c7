"""Forms about a debt itself: its opening balance, interest, costs, allowance and write-off."""

from functools import partial

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.money import total
from zdroj.core.domain.office.parties import Customer
from zdroj.core.domain.receivables import compensation
from zdroj.core.domain.receivables.entries import Cost
from zdroj.core.domain.receivables.interest import Regime, lawful_regimes
from zdroj.core.services.receivables import debts, interest
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import ChoiceField, DateField, NumberField, TextField
from zdroj.gui.payments.forms import account_form
from zdroj.gui.payments.items_field import ItemsField


def opening_balance(desk: Desk, customer: Customer) -> None:
    dialog, _ = account_form(desk, "Saldo początkowe", customer, "Nadpłatę wpisz z minusem.")
    amount, on = (
        dialog.add("amount", "Kwota", NumberField(places=2, signed=True)),
        dialog.add_day("on", "Na dzień"),
    )
    due_on = dialog.add("due_on", "Termin płatności minął", DateField())
    dialog.form.text("Bez terminu płatności odsetki od tego salda nie biegną.")
    dialog.submit(
        "Zapisz",
        lambda: partial(
            debts.set_opening_balance, desk.db, customer.id, amount.value(), on.value(), due_on.optional()
        ),
    )


def change_regime(desk: Desk, customer: Customer, known: Regime) -> None:
    dialog, _ = account_form(desk, "Rodzaj odsetek", customer)
    dialog.form.text(f"Dziś: {known.label}. Wcześniejsze dni zostaną policzone po staremu.")
    offered = [(each.label, each) for each in lawful_regimes(customer)]
    regime = dialog.add("regime", "Odsetki", ChoiceField(offered, known))
    starts_on = dialog.add("starts_on", "Od dnia", DateField(desk.today))
    dialog.submit(
        "Zapisz",
        lambda: partial(interest.set_regime, desk.db, customer.id, starts_on.value(), regime.value()),
    )


def add_cost(desk: Desk, customer: Customer) -> None:
    dialog, _ = account_form(desk, "Koszty windykacji", customer, "Kosztów nie obciąża VAT.")
    offered = [(each.label, each) for each in Cost if each is not Cost.COMPENSATION]
    cost, amount = (
        dialog.add("cost", "Rodzaj", ChoiceField(offered)),
        dialog.add("amount", "Kwota", NumberField(places=2)),
    )
    on, note = (
        dialog.add_day("on", "Z dniem"),
        dialog.add("note", "Podstawa", TextField(hint="np. sygnatura akt")),
    )
    due_on = dialog.add("due_on", "Odsetki po dniu", DateField())
    dialog.form.text("Ten dzień wpisz tylko wtedy, gdy sąd zasądził odsetki od kosztów.")
    dialog.submit(
        "Dolicz",
        lambda: partial(
            debts.add_cost,
            desk.db,
            customer.id,
            cost.value(),
            amount.value(),
            on.value(),
            note.value(),
            due_on.optional(),
        ),
    )


def charge_compensation(desk: Desk, customer: Customer) -> None:
    about = "Firma, która spóźniła się z fakturą, jest winna 40, 70 albo 100 euro, raz za fakturę."
    dialog, account = account_form(desk, "Rekompensata", customer, about)
    late = compensation.uncompensated(account)[::-1]
    invoice = dialog.add(
        "invoice", "Za fakturę", ChoiceField([(f"{d.name}: {polish.money(d.amount)}", d) for d in late])
    )
    hint = dialog.form.text("Nie ma spóźnionej faktury, za którą rekompensata by się jeszcze należała.")
    rate, on = dialog.add("rate", "Kurs euro (zł)", NumberField(places=4)), dialog.add_day("on", "Z dniem")

    def explain() -> None:
        euros, day = compensation.euros_owed(account, invoice.value()), compensation.rate_day(invoice.value())
        hint.setText(f"Należy się {euros} euro. Wpisz średni kurs NBP z {polish.day(day)}.")

    if late:
        explain()
        invoice.currentIndexChanged.connect(explain)
    dialog.submit(
        "Dolicz",
        lambda: partial(
            debts.charge_compensation,
            desk.db,
            customer.id,
            invoice.value().entry.id,
            rate.value(),
            on.value(),
        ),
        lambda entry: desk.say(f"{entry.title}: {polish.money(entry.amount)}."),
    )


def make_allowance(desk: Desk, customer: Customer) -> None:
    about = "Odpis jest tylko w księgach: odbiorca jest winien tyle samo. Maleje sam, gdy dług maleje."
    dialog, account = account_form(desk, "Odpis aktualizujący", customer, about)
    late = [debt for debt in account.open_debts if debt.due_on < desk.today]
    items = ItemsField(account.open_debts, late).add_to(dialog)
    amount = dialog.add("amount", "Kwota odpisu", NumberField(places=2))
    basis, on = (
        dialog.add("note", "Podstawa", TextField(hint="np. egzekucja bezskuteczna")),
        dialog.add_day("on", "Z dniem"),
    )

    def suggest() -> None:
        amount.put(total(debt.owed - debt.allowance for debt in items.ticked()))

    suggest()
    items.itemChanged.connect(suggest)
    dialog.submit(
        "Zapisz",
        lambda: partial(
            debts.make_allowance,
            desk.db,
            customer.id,
            amount.value(),
            on.value(),
            basis.value(),
            items.keys(),
        ),
    )


def write_off(desk: Desk, customer: Customer) -> None:
    dialog, account = account_form(desk, "Umorzenie", customer, "Bez zaznaczenia umarza się od najstarszej.")
    items = ItemsField(account.open_debts).add_to(dialog)
    amount = dialog.add("amount", "Należność", NumberField(0, 2))
    waived = dialog.add("interest", "Odsetki", NumberField(0, 2))
    basis, on = (
        dialog.add("note", "Podstawa", TextField(hint="np. decyzja wójta")),
        dialog.add_day("on", "Z dniem"),
    )

    def suggest() -> None:
        amount.put(total(debt.unpaid for debt in items.ticked()))
        waived.put(total(debt.interest_due for debt in items.ticked()))

    items.itemChanged.connect(suggest)
    dialog.submit(
        "Umórz",
        lambda: partial(
            debts.write_off,
            desk.db,
            customer.id,
            amount=amount.value(),
            interest=waived.value(),
            on=on.value(),
            basis=basis.value(),
            items=items.keys(),
        ),
    )
