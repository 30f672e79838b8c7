"""For each held point and each warning, the form that deals with it."""

from zdroj.core.domain.periods import GRACE
from zdroj.core.domain.run import Finding
from zdroj.core.domain.usage import Cause
from zdroj.core.services.cards import get_point
from zdroj.gui.common.desk import Desk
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
    None: "Popraw odczyt",
}


def remedy(desk: Desk, finding: Finding) -> None:
    point = get_point(desk.db, finding.point_id)
    if finding.cause is Cause.NO_PRICE:
        points.change_groups(desk, point)
    elif finding.meter_id is None or finding.cause is Cause.DWELLINGS:
        desk.open_card(finding.customer.id, point.id)
    elif finding.cause is Cause.NO_READING:
        forms.enter_reading(desk, point.meter(finding.meter_id), forms.usual_day(desk), point)
    else:
        meter = point.meter(finding.meter_id)
        forms.change_value(desk, meter, meter.latest(desk.period.last + GRACE))
