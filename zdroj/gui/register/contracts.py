"""A point's owner and contract: change, start, suspension, end, and an invoice on the spot."""

from collections.abc import Callable, Sequence
from functools import partial

from zdroj.core.domain import polish
from zdroj.core.domain.parties import Customer, Party
from zdroj.core.domain.points import Contract, Point
from zdroj.core.services import cards, contracts
from zdroj.core.services.billing import Issued
from zdroj.core.services.contracts import Handover
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import DateField, NumberField, PickField, RadioField, TextField
from zdroj.gui.common.forms import FormDialog
from zdroj.gui.common.parts import party_fields
from zdroj.gui.invoices.review import issue_after_review

_NOTHING_OWED = "Nie ma nic do zapłaty, więc faktura nie powstanie. Zapisać zmianę?"
_Issuing = Callable[[], Sequence[Issued]]


def _listed(issued: Issued | None) -> list[Issued]:
    return [issued] if issued else []


def _handover_fields(
    dialog: FormDialog, point: Point, caption: str, *, required: bool = True
) -> Callable[[], Handover]:
    today = dialog.desk.today
    on = dialog.add_day("on", caption)
    fields = {}
    for meter in point.meters:
        if not meter.removed_on:
            fields[meter.id] = dialog.add(
                f"meter{meter.id}", f"Stan wodomierza {meter.number}", NumberField()
            )
            fields[meter.id].setPlaceholderText(f"ostatnio {polish.number(meter.latest_real(today).value)}")
    rolled = dialog.form.rollover()

    def read() -> Handover:
        day = on.value()
        values = {key: field.value() for key, field in fields.items() if required or field.text().strip()}
        return Handover(day, values, rolled.value())

    return read


def _owner_fields(dialog: FormDialog, point: Point, about: Party) -> Callable[[], Customer]:
    db = dialog.desk.db
    is_new = dialog.add("is_new", "", RadioField([("Nowy odbiorca", True), ("Odbiorca z kartoteki", False)]))
    home = Party("", point.place.address, about.postcode, point.place.village)
    party = party_fields(dialog.form, home, shown_by=is_new.group.button(0))
    number = dialog.add("number", "Nr odbiorcy", TextField(cards.suggestions(db).customer_number))
    everyone = [(f"{c.party.name} · {c.party.address} · {c.number}", c) for c in cards.all_customers(db)]
    known = dialog.add("owner", "Odbiorca", PickField(everyone, hint="nazwisko, adres albo numer"))
    dialog.form.reveal_with(is_new.group.button(0), number)
    dialog.form.reveal_with(is_new.group.button(1), known)
    return lambda: Customer(number.value(), party()) if is_new.value() else known.value()


def _issue_date(dialog: FormDialog) -> DateField:
    return dialog.add_day("issue_date", "Data wystawienia faktury")


def change_owner(desk: Desk, point: Point, old: Customer) -> None:
    about = f"{old.party.name} dostanie fakturę końcową. Zaległości nie przechodzą na nowego właściciela."
    dialog = FormDialog(desk, "Zmiana właściciela", about)
    handover = _handover_fields(dialog, point, "Ostatni dzień starej umowy")
    issued_on = _issue_date(dialog)
    owner = _owner_fields(dialog, point, old.party)

    def issue(dry_run: bool) -> _Issuing:
        change = handover(), owner(), issued_on.value()
        return lambda: _listed(contracts.change_owner(desk.db, point.id, *change, dry_run=dry_run)[1])

    issue_after_review(dialog, issue, _NOTHING_OWED)


def end(desk: Desk, point: Point) -> None:
    dialog = FormDialog(desk, "Zakończenie umowy", "Odbiorca dostanie fakturę końcową.")
    handover, issued_on = _handover_fields(dialog, point, "Ostatni dzień umowy"), _issue_date(dialog)

    def issue(dry_run: bool) -> _Issuing:
        ending = handover(), issued_on.value()
        return lambda: _listed(contracts.end_contract(desk.db, point.id, *ending, dry_run=dry_run))

    issue_after_review(dialog, issue, _NOTHING_OWED)


def start(desk: Desk, point: Point, old: Customer) -> None:
    dialog = FormDialog(desk, "Nowa umowa", "Rozliczenie zacznie się dzień po spisaniu stanu.")
    handover, owner = (
        _handover_fields(dialog, point, "Dzień przekazania"),
        _owner_fields(dialog, point, old.party),
    )
    dialog.submit(
        "Zapisz",
        lambda: partial(contracts.start_contract, desk.db, point.id, owner(), handover()),
        lambda owner_id: desk.open_card(owner_id, point.id),
    )


def suspend(desk: Desk, point: Point) -> None:
    about = "Od następnego dnia nie nalicza się ryczałtu ani abonamentu i nie trzeba odczytów."
    dialog = FormDialog(desk, "Zawieszenie umowy", about)
    handover = _handover_fields(dialog, point, "Ostatni dzień dostawy")
    dialog.submit("Zawieś", lambda: partial(contracts.suspend, desk.db, point.id, handover()))


def resume(desk: Desk, point: Point) -> None:
    dialog = FormDialog(desk, "Wznowienie umowy")
    first_day = dialog.add("first_day", "Pierwszy dzień dostawy", DateField(desk.today))
    dialog.submit("Wznów", lambda: partial(contracts.resume, desk.db, point.id, first_day.value()))


def invoice_now(desk: Desk, point: Point, contract: Contract) -> None:
    about = "Obejmie wszystko, czego jeszcze nie rozliczono. Puste pole stanu oznacza ostatni wpisany odczyt."
    dialog = FormDialog(desk, "Faktura od ręki", about)
    handover = _handover_fields(dialog, point, "Rozlicz do dnia", required=False)
    issued_on = _issue_date(dialog)

    def issue(dry_run: bool) -> _Issuing:
        billed = contract.id, handover(), issued_on.value()
        return lambda: _listed(contracts.invoice_now(desk.db, point.id, *billed, dry_run=dry_run))

    issue_after_review(dialog, issue, _NOTHING_OWED)
