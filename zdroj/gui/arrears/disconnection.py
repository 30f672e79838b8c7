"""The form for the three notices of disconnection."""

from collections.abc import Callable
from functools import partial

from zdroj.core.domain.common.deadlines import due_date
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.office.parties import Customer, Party
from zdroj.core.domain.receivables.collection import NOTICE_DAYS, Notified
from zdroj.core.services.office import office
from zdroj.core.services.receivables import disconnection
from zdroj.gui.arrears.letters import print_letters
from zdroj.gui.common import dialogs
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import DateField, TextField
from zdroj.gui.common.forms import FormDialog

_DAYS_IN_THE_POST = 18
_CAPTIONS = {"name": "nazwa", "address": "ulica i numer", "postcode": "kod", "town": "miejscowość"}
_WHO = {Notified.MAYOR: "Wójt", Notified.INSPECTOR: "Sanepid"}


def write_notices(desk: Desk, customer: Customer) -> None:
    try:
        disconnection.check_grounds(desk.db, customer.id, desk.today)
    except Refusal as refusal:
        dialogs.tell(desk.window, str(refusal), bad=True)
        return
    about = f"{customer.party.name}. Powstaną trzy pisma: do odbiorcy, wójta i inspektora sanitarnego."
    dialog = FormDialog(desk, "Zawiadomienia o odcięciu wody", about, 760)
    suggested = due_date(desk.today, NOTICE_DAYS + _DAYS_IN_THE_POST)
    planned = dialog.add("planned", "Planowany dzień odcięcia", DateField(suggested))
    tap = dialog.add(
        "substitute_tap", "Zastępczy punkt poboru", TextField(hint="gdzie jest i w jakich godzinach czynny")
    )
    seat = office.get_office(desk.db).operator.party
    known = {
        Notified.MAYOR: Party("Wójt Gminy", seat.address, seat.postcode, seat.town),
        Notified.INSPECTOR: Party("Państwowy Powiatowy Inspektor Sanitarny", "", "", ""),
    } | disconnection.known_authorities(desk.db)
    addresses = {who: _address_fields(dialog, who, party) for who, party in known.items()}
    dialog.submit(
        "Przygotuj 3 pisma",
        lambda: partial(
            disconnection.write_notices,
            desk.db,
            customer.id,
            planned=planned.value(),
            substitute_tap=tap.value(),
            authorities={who: read() for who, read in addresses.items()},
            today=desk.today,
        ),
        partial(print_letters, desk),
    )


def _address_fields(dialog: FormDialog, who: Notified, party: Party) -> Callable[[], Party]:
    fields = {
        name: dialog.add(f"{who}_{name}", f"{_WHO[who]}: {caption}", TextField(getattr(party, name)))
        for name, caption in _CAPTIONS.items()
    }
    return lambda: Party(**{name: field.value() for name, field in fields.items()})
