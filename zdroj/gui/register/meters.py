"""Fitting, exchanging and removing a meter, and billing a faulty one."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QAbstractButton, QWidget

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.register.meters import Meter, MeterKind
from zdroj.core.domain.register.points import Point
from zdroj.core.domain.tariffs.tariff import Service
from zdroj.core.services.billing import register_changes
from zdroj.core.services.register import meters
from zdroj.core.services.register.meters import NewMeter
from zdroj.core.services.tariffs.tariffs import get_tariffs
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import CheckField, ChoiceField, DeadlineField, NumberField, TextField
from zdroj.gui.common.forms import FormDialog
from zdroj.gui.common.parts import group_choices
from zdroj.gui.invoices.review import save_with_corrections
from zdroj.gui.readings.forms import last_value

_KINDS = [(kind.label, kind) for kind in MeterKind]


def new_meter_fields(
    dialog: FormDialog, kind: MeterKind | None = None, shown_by: QAbstractButton | None = None
) -> Callable[[], NewMeter]:
    """A given `kind` is not asked for."""
    number = dialog.add("meter", "Nr nowego wodomierza" if kind else "Nr wodomierza", TextField())
    kinds = None if kind else dialog.add("kind", "Rodzaj", ChoiceField(_KINDS))
    value = dialog.add("start_value", "Stan początkowy", NumberField(0))
    until = dialog.add("legalised_until", "Legalizacja do", DeadlineField())
    seal, diameter = (
        dialog.add("seal", "Nr plomby", TextField()),
        dialog.add("diameter", "Średnica", TextField(hint="jak w starym" if kind else "")),
    )
    if shown_by:
        fields: list[QWidget] = [number, value, until, seal, diameter, *filter(None, [kinds])]
        dialog.form.reveal_with(shown_by, *fields)
    chosen = kinds.value if kinds else lambda: kind or MeterKind.MAIN
    return lambda: NewMeter(
        number.value(),
        value.value(),
        chosen(),
        until.optional(),
        seal=seal.value(),
        diameter=diameter.value(),
    )


def fit(desk: Desk, point: Point) -> None:
    about = "Od następnego dnia wodomierz główny zastępuje ryczałt." if point.flat_rates else ""
    dialog = FormDialog(desk, "Montaż wodomierza", about)
    on = dialog.add_day("on", "Data montażu")
    new = new_meter_fields(dialog)
    save_with_corrections(
        dialog,
        "Montaż wodomierza",
        lambda request: partial(
            register_changes.fit_with_corrections, desk.db, point.id, new(), on.value(), request
        ),
    )


def exchange(desk: Desk, meter: Meter) -> None:
    about = f"{last_value(meter)} Najbliższa faktura obejmie zużycie z obu wodomierzy."
    dialog = FormDialog(desk, "Wymiana wodomierza", about)
    on = dialog.add_day("on", "Data wymiany")
    value = dialog.add("value", "Stan starego wodomierza", NumberField())
    rolled = dialog.form.rollover()
    new = new_meter_fields(dialog, meter.kind)
    dialog.submit(
        "Wymień",
        lambda: partial(
            meters.exchange_meter,
            desk.db,
            meter.id,
            on.value(),
            value.value(),
            new(),
            rolled_over=rolled.value(),
        ),
    )


def take_out(desk: Desk, meter: Meter) -> None:
    about = f"{last_value(meter)} Jeśli na jego miejsce przychodzi nowy, wybierz wymianę."
    dialog = FormDialog(desk, "Demontaż wodomierza", about)
    on = dialog.add_day("on", "Data demontażu")
    value = dialog.add("value", "Stan końcowy", NumberField())
    rolled = dialog.form.rollover()
    save_with_corrections(
        dialog,
        "Demontaż wodomierza",
        lambda request: partial(
            register_changes.remove_meter,
            desk.db,
            meter.id,
            on.value(),
            value.value(),
            rolled_over=rolled.value(),
            request=request,
        ),
    )


def record_fault(desk: Desk, meter: Meter) -> None:
    about = f"{last_value(meter)} Dni od tego odczytu zostaną rozliczone według średniego zużycia."
    dialog = FormDialog(desk, "Niesprawny wodomierz", about)
    found_on = dialog.add_day("found_on", "Niesprawność stwierdzono")
    until = dialog.add_day("on", "Ze średniej rozlicz do dnia")
    outcome = dialog.form.text("", "heading")
    agreed = dialog.add("agreed", "Uzgodniona ilość (m³)", NumberField())
    value = dialog.add("value", "Stan na tarczy w tym dniu", NumberField(meter.latest_real(desk.today).value))
    replaced = dialog.add("replaced", "", CheckField("W tym dniu wymieniono go na nowy", True))
    new = new_meter_fields(dialog, meter.kind, replaced)

    def assess() -> None:
        try:
            span, found = meters.assess(desk.db, meter.id, found_on.value(), until.value())
        except Refusal:
            span, found = None, None  # saving will say why
        result = f"{polish.volume(found.volume)} {found.method}" if found else "brak odczytów do średniej"
        outcome.setText(f"Za dni {polish.days(span)}: {result}." if span else "")
        dialog.form.reveal(span is not None and found is None, agreed)

    assess()
    found_on.textChanged.connect(assess)
    until.textChanged.connect(assess)
    dialog.submit(
        "Zapisz",
        lambda: partial(
            meters.record_fault,
            desk.db,
            meter.id,
            found_on.value(),
            until.value(),
            value=value.optional(),
            agreed=agreed.optional(),
            new=new() if replaced.value() else None,
        ),
    )


def edit(desk: Desk, meter: Meter) -> None:
    dialog = FormDialog(desk, "Dane wodomierza")
    number = dialog.add("meter", "Nr wodomierza", TextField(meter.number))
    kind = dialog.add("kind", "Rodzaj", ChoiceField(_KINDS, meter.kind))
    until = dialog.add("legalised_until", "Legalizacja do", DeadlineField(meter.legalised_until))
    seal = dialog.add("seal", "Nr plomby", TextField(meter.seal))
    diameter = dialog.add("diameter", "Średnica", TextField(meter.diameter))
    radio = dialog.add(
        "radio", "Nr modułu radiowego", TextField(meter.radio, hint="jeśli inny niż wodomierza")
    )
    own = group_choices(g for g in get_tariffs(desk.db).groups(Service.WATER).values() if g.deduction)
    group = dialog.add("group", "Abonament", ChoiceField([("jak wskazuje taryfa", ""), *own], meter.group))
    dialog.form.reveal(bool(own) and meter.kind is MeterKind.DEDUCTION, group)
    save_with_corrections(
        dialog,
        "Błędne dane wodomierza",
        lambda request: partial(
            register_changes.edit_meter,
            desk.db,
            meter.id,
            number=number.value(),
            kind=kind.value(),
            legalised_until=until.optional(),
            group=group.value(),
            seal=seal.value(),
            diameter=diameter.value(),
            radio=radio.value(),
            request=request,
        ),
    )


def delete(desk: Desk, meter: Meter) -> None:
    undone = " Wymiana zostanie cofnięta." if meter.replaces_id else ""
    about = f"Wpisany omyłkowo wodomierz {meter.number} zniknie razem ze swoimi odczytami.{undone}"
    save_with_corrections(
        FormDialog(desk, "Usunięcie wodomierza", about),
        "Wodomierz wpisano omyłkowo",
        lambda request: partial(register_changes.delete_meter, desk.db, meter.id, request),
        "Usuń",
    )
