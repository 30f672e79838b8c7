"""Likely duplicates, making one customer of two, and undoing that."""

from functools import partial

from zdroj.core.domain.office.parties import Customer
from zdroj.core.domain.register.duplicates import Namesakes
from zdroj.core.services.moving import merging
from zdroj.core.services.moving.merging import Owed
from zdroj.core.services.register import cards
from zdroj.gui.common import dialogs
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import PickField
from zdroj.gui.common.forms import FormDialog
from zdroj.gui.common.lists import ListView
from zdroj.gui.common.widgets import STRETCH, button, label
from zdroj.reports.common.table import Column, Table
from zdroj.reports.receivables.accounts import balance_text

_COLUMNS = (
    Column("Nr", width=7),
    Column("Odbiorca", width=40),
    Column("Podobny nr", width=9),
    Column("Podobny odbiorca", width=40),
)


def _who(customer: Customer) -> str:
    return f"{customer.party.name}, {customer.party.full_address}"


def _named(customer: Customer) -> str:
    return f"{_who(customer)} (nr {customer.number})"


def merge_into(desk: Desk, stays: Customer, goes: Customer | None = None) -> None:
    about = (
        f"Zostanie karta: {_named(stays)}. Przejdą na nią punkty, faktury, wpłaty, pisma i notatki "
        "z drugiej. Wystawione dokumenty się nie zmienią, a przelewy z tamtym numerem trafią tutaj."
    )
    dialog = FormDialog(desk, "Połączenie odbiorców", about, 760)
    others = [each for each in cards.all_customers(desk.db) if each.id != stays.id]
    goes = goes or Namesakes(others).of(stays)
    other = dialog.add(
        "other", "Dołącz kartę", PickField([(_named(e), e) for e in others], _named(goes) if goes else "")
    )

    def work(dry_run: bool) -> partial[tuple[Owed, Owed]]:
        return partial(
            merging.merge_customers, desk.db, other.value().id, stays.id, desk.today, dry_run=dry_run
        )

    def ask(owed: tuple[Owed, Owed]) -> None:
        before, after = (balance_text(each.balance, each.interest) for each in owed)
        question = f"Dołączyć kartę: {_named(other.value())}?\n\nPo połączeniu: {after}."
        if not Namesakes([stays]).of(other.value()):
            question = (
                f"Uwaga: nazwisko albo adres się różni. Czy to na pewno ten sam odbiorca?\n\n{question}"
            )
        if before != after:
            question += f" Dotąd razem: {before}. Na wspólnym koncie wpłaty pokryją najstarsze należności."
        agreed = partial(dialog.save, partial(work, False), lambda _: desk.say("Karty są połączone."))
        dialogs.confirm(dialog, question, "Połącz", agreed)

    dialog.offer("Dalej", partial(dialog.attempt, partial(work, True), ask), primary=True)
    dialog.start()


def split(desk: Desk, merged: Customer) -> None:
    question = f"Odłączyć kartę: {_named(merged)}? Wróci na nią wszystko, co z niej przeszło."
    desk.change_if_sure(question, "Odłącz", partial(merging.split_customers, desk.db, merged.id))


def show_duplicates(desk: Desk) -> None:
    dialog = dialogs.new(desk.window, "Powtórzeni odbiorcy")
    empty = "Nikt nie powtarza się z tym samym nazwiskiem i adresem ani z tym samym numerem PESEL."
    listed = ListView[tuple[Customer, Customer]](
        desk, "Powtórzeni odbiorcy", lambda pair: merge_into(desk, pair[1], pair[0]), empty=empty
    )

    def refresh() -> None:
        pairs = merging.likely_duplicates(desk.db)
        rows = [(one.number, _who(one), other.number, _who(other)) for one, other in pairs]
        listed.put(Table("Powtórzeni odbiorcy", _COLUMNS, rows), pairs)

    refresh()
    desk.changed.connect(refresh)
    dialog.finished.connect(lambda: desk.changed.disconnect(refresh))
    buttons = [button("Połącz…", listed.open, primary=True), STRETCH, listed.export_button()]
    dialogs.present(dialog, (1100, 480), label("Powtórzeni odbiorcy", "title"), listed, buttons=buttons)
