"""For each held point and each warning, the form that deals with it."""

from collections.abc import Sequence
from functools import partial

from zdroj.core.domain.billing.run import Draft, Finding
from zdroj.core.domain.billing.usage import Cause
from zdroj.core.domain.common import polish
from zdroj.core.domain.common.periods import GRACE, Span
from zdroj.core.services.billing import runs
from zdroj.core.services.register.cards import get_point
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import TextField
from zdroj.gui.common.forms import FormDialog
from zdroj.gui.readings import forms
from zdroj.gui.register import points

NAMES = {
    Cause.NO_READING: "Wpisz odczyt",
    Cause.NEGATIVE_SEWAGE: "Popraw odczyt",
    Cause.NO_PRICE: "Zmień grupę",
    Cause.NOTHING_MEASURES: "Otwórz kartę",
    Cause.DWELLINGS: "Otwórz kartę",
    Cause.SURCHARGE: "Otwórz kartę",
    Cause.KSEF: "Otwórz kartę",
    Cause.HEIRS: "Otwórz kartę",
    Cause.CLERK: "Zwolnij",
    None: "Popraw odczyt",
}


def name_of(finding: Finding) -> str:
    return NAMES[finding.cause] if finding.cause or finding.meter_id else "Otwórz kartę"


def remedy(desk: Desk, finding: Finding, period: Span | None = None) -> None:
    point, period = get_point(desk.db, finding.point_id), period or desk.period
    if finding.cause is Cause.CLERK:
        desk.change("Zapisywanie", partial(runs.let_go, desk.db, point.id))
    elif finding.cause is Cause.NO_PRICE:
        points.change_groups(desk, point)
    elif finding.meter_id is None or finding.cause is Cause.DWELLINGS:
        desk.open_card(finding.customer.id, point.id)
    elif finding.cause is Cause.NO_READING:
        forms.enter_reading(desk, point.meter(finding.meter_id), point=point, period=period)
    else:
        meter = point.meter(finding.meter_id)
        forms.change_value(desk, meter, meter.latest(period.last + GRACE))


def hold_back(desk: Desk, drafts: Sequence[Draft]) -> None:
    names = polish.some_of([draft.customer.party.name for draft in drafts], 5)
    about = f"{names} Faktura poczeka w zakładce „Wstrzymane”, dopóki jej nie zwolnisz."
    dialog, ids = FormDialog(desk, "Wstrzymanie faktury", about), [key for d in drafts for key in d.point_ids]
    reason = dialog.add("reason", "Przyczyna", TextField("do wyjaśnienia"))
    dialog.submit("Wstrzymaj", lambda: partial(runs.hold_back, desk.db, ids, reason.value()))
