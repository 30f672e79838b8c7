"""Groups of fields that several forms share. Each returns the function that reads it."""

from collections.abc import Callable, Mapping
from datetime import date
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QAbstractButton

from zdroj.core.domain import polish
from zdroj.core.domain.parties import Operator, Party
from zdroj.core.domain.tariff import SUPPLIED, Service, Tariff
from zdroj.core.services.tariffs import bundled_tariffs, find_tariff, get_tariffs
from zdroj.gui.common import dialogs
from zdroj.gui.common.fields import ChoiceField, DateField, TextField
from zdroj.gui.common.forms import Form, FormDialog
from zdroj.gui.common.widgets import STRETCH, button, panel, row

NOBODY = Party("", "", "", "")


def party_fields(
    form: Form,
    party: Party | None,
    prefix: str = "",
    *,
    name: str = "Nazwisko lub nazwa",
    nip: bool = True,
    shown_by: QAbstractButton | None = None,
) -> Callable[[], Party]:
    party = party or NOBODY
    fields = [
        form.add(f"{prefix}name", name, TextField(party.name)),
        form.add(f"{prefix}address", "Ulica i numer", TextField(party.address)),
        form.add(f"{prefix}postcode", "Kod pocztowy", TextField(party.postcode, hint="00-000")),
        form.add(f"{prefix}town", "Miejscowość", TextField(party.town)),
        *([form.add(f"{prefix}nip", "NIP", TextField(party.nip))] if nip else []),
    ]
    if shown_by:
        form.reveal_with(shown_by, *fields)
    return lambda: Party(*(field.value() for field in fields))


def operator_fields(form: Form, operator: Operator | None = None) -> Callable[[], Operator]:
    known = operator or Operator(NOBODY, "")
    party = party_fields(form, known.party, name="Nazwa")
    optional = "nieobowiązkowe"
    fields = [
        form.add("account", "Rachunek bankowy", TextField(polish.account(known.account), hint="26 cyfr")),
        form.add("tax_office", "Kod urzędu skarbowego", TextField(known.tax_office, hint=optional)),
        form.add("email", "E-mail", TextField(known.email, hint=optional)),
        form.add("phone", "Telefon", TextField(known.phone, hint=optional)),
    ]
    return lambda: Operator(party(), *(field.value() for field in fields)).checked()


def group_fields(
    dialog: FormDialog, chosen: Mapping[Service, str] | None = None
) -> Callable[[], dict[Service, str]]:
    """Without `chosen`, the first group of each service is offered."""
    tariffs, fields = get_tariffs(dialog.desk.db), {}
    for service in SUPPLIED:
        groups = [(f"{code}: {group.description}", code) for code, group in tariffs.groups(service).items()]
        field = ChoiceField(
            [*groups, ("bez tej usługi", "")], None if chosen is None else chosen.get(service, "")
        )
        fields[service] = dialog.add(service, f"Grupa: {service.label.lower()}", field)
    return lambda: {service: field.value() for service, field in fields.items() if field.value()}


def tariff_fields(form: Form) -> Callable[[], tuple[Tariff, date]]:
    """A bundled tariff or one from a file, and its first day."""
    offered = [(tariff.name, tariff) for tariff in bundled_tariffs().values()]
    chosen = form.add("tariff", "Taryfa", ChoiceField(offered))

    def load(path: Path) -> None:
        if tariff := form.read(lambda: find_tariff(str(path))):
            offered.append((f"{tariff.name} ({path.name})", tariff))
            chosen.offer(offered[::-1])

    pick = partial(dialogs.choose_file, form, "Plik z taryfą", dialogs.TARIFFS, load)
    form.add("file", " ", panel(row(button("Wczytaj inną z pliku…", pick), STRETCH)))
    starts_on = form.add("starts_on", "Obowiązuje od", DateField())
    return lambda: (chosen.value(), starts_on.value())
