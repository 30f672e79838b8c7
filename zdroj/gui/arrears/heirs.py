"""The form that passes a debt to heirs."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.office.parties import Customer
from zdroj.core.domain.receivables.heirs import parse_share
from zdroj.core.services.receivables import accounts, debts
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import PickField, TextField
from zdroj.gui.payments.forms import account_form

_ABOUT = (
    "Po dziale spadku każdy spadkobierca odpowiada za swój udział. Przed działem wszyscy odpowiadają "
    "za całość, więc można wskazać jednego. "
    "Raty nie przechodzą. Kogo nie ma w programie, dodaj najpierw jako odbiorcę bez punktu poboru."
)


def pass_to_heirs(desk: Desk, customer: Customer) -> None:
    dialog, _ = account_form(desk, "Przeniesienie długu na spadkobierców", customer)
    dialog.form.text(_ABOUT)
    basis = dialog.add("note", "Podstawa", TextField(hint="np. postanowienie o stwierdzeniu nabycia spadku"))
    on = dialog.add_day("on", "Z dniem")
    others = [
        (f"{each.party.name}, {each.party.full_address}, nr {each.number}", each.id)
        for each in accounts.all_customers(desk.db)
        if each.id != customer.id
    ]
    rows: list[tuple[PickField[int], TextField]] = []

    def add_heir() -> None:
        at = len(rows) + 1
        heir = dialog.add(f"heir{at}", f"Spadkobierca {at}", PickField(others, hint="nazwisko albo numer"))
        rows.append((heir, dialog.add(f"share{at}", f"Udział {at}", TextField(hint="np. 1/2"))))
        heir.setFocus()

    def prepare() -> Callable[[], None]:
        filled = [(heir, share) for heir, share in rows if heir.text().strip() or share.value()] or rows[:1]
        shares: dict[int, Fraction] = {}
        for heir, share in filled:
            if heir.value() in shares:
                raise Refusal("Ta osoba jest już na liście.", heir.objectName())
            is_sole = len(filled) == 1 and not share.value()
            shares[heir.value()] = Fraction(1) if is_sole else parse_share(share.value(), share.objectName())
        return partial(debts.pass_to_heirs, desk.db, customer.id, shares, on.value(), basis.value())

    add_heir()
    add_heir()
    dialog.offer("Kolejny spadkobierca", add_heir)
    dialog.submit("Przenieś", prepare, lambda _: desk.say("Dług jest teraz na kontach spadkobierców."))
