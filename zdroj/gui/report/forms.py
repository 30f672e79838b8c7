"""What the reports need from the clerk: pumping, intakes, purposes and the treasurer's codes."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.money import ZERO
from zdroj.core.domain.common.periods import DAY, Span
from zdroj.core.domain.reporting.budget import CODES
from zdroj.core.domain.reporting.intakes import Intake
from zdroj.core.services.reporting import budget, closing, water
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import CheckField, NumberField, TextField
from zdroj.gui.common.forms import FormDialog

_CODES = {
    "water": "Klasyfikacja: woda",
    "sewage": "Klasyfikacja: ścieki",
    "other": "Klasyfikacja: inne usługi",
    "interest": "Klasyfikacja: odsetki",
    "court_costs": "Klasyfikacja: koszty sądowe",
    "other_costs": "Klasyfikacja: inne koszty",
    "receivables": "Konto należności",
    "revenue": "Konto przychodów",
    "vat": "Konto VAT",
    "bank": "Konto banku",
    "cash": "Konto kasy",
    "write_offs": "Konto umorzeń",
    "interest_revenue": "Konto odsetek",
    "costs_revenue": "Konto naliczonych kosztów",
    "allowances": "Konto odpisów aktualizujących",
    "accruals": "Konto przychodów na przełomie roku",
}


def edit_intake(desk: Desk, known: Intake, then: Callable[[], object] = lambda: None) -> None:
    about = "Zaznacz miejscowości, które zasila. Bez żadnej zasila wszystkie pozostałe."
    dialog = FormDialog(desk, "Ujęcie wody", about)
    name = dialog.add("name", "Nazwa", TextField(known.name))
    villages = dict.fromkeys([*water.villages(desk.db), *known.villages])
    ticks = {
        each: dialog.add(f"in {each}", "", CheckField(each, each in known.villages)) for each in villages
    }

    def prepare() -> Callable[[], int]:
        chosen = tuple(each for each, tick in ticks.items() if tick.value())
        return partial(water.save_intake, desk.db, Intake(name.value(), chosen, known.id))

    if known.id:
        dialog.offer("Usuń", lambda: dialog.save(lambda: partial(water.remove_intake, desk.db, known.id)))
    dialog.submit("Zapisz", prepare, lambda _: then())


def enter_pumping(desk: Desk, quarter: Span) -> None:
    if not (intakes := water.intakes(desk.db)):
        edit_intake(desk, Intake(""), partial(enter_pumping, desk, quarter))
        return
    dialog = FormDialog(
        desk, f"Wydobycie: {polish.period(quarter)}", "Zużycie własne to np. płukanie filtrów i sieci."
    )
    known, fields = water.pumped_in(desk.db, quarter), {}
    for each in intakes:
        pumped, own = known.get(each.id, (None, None))
        fields[each.id] = (
            dialog.add(f"pumped{each.id}", f"{each.name}: wydobycie (m³)", NumberField(pumped)),
            dialog.add(f"own{each.id}", f"{each.name}: zużycie własne (m³)", NumberField(own)),
        )

    def prepare() -> Callable[[], None]:
        figures = {
            key: (pumped.value(), own.optional() or ZERO) if pumped.text() or own.text() else None
            for key, (pumped, own) in fields.items()
        }
        return partial(water.save_pumping, desk.db, quarter, figures)

    dialog.submit("Zapisz", prepare)


def edit_purposes(desk: Desk) -> None:
    about = "Zaznacz grupy gospodarstw domowych (cele bytowe). Program zgaduje je z opisów w taryfie."
    dialog = FormDialog(desk, "Cele zużycia", about, width=860)
    ticks = {
        (service, code): dialog.add(
            f"{service}{code}", "", CheckField(f"{service.label} {code}: {text[:90]}", is_it)
        )
        for (service, code), (text, is_it) in water.purposes(desk.db).items()
    }
    dialog.submit(
        "Zapisz", lambda: partial(water.save_purposes, desk.db, {k: t.value() for k, t in ticks.items()})
    )


def edit_bookkeeping(desk: Desk) -> None:
    known = budget.get_bookkeeping(desk.db)
    about = (
        f"Uzgodnij je ze skarbnikiem. Ta klasyfikacja obowiązuje do {polish.day(known.later[0].since - DAY)}."
    )
    dialog = FormDialog(desk, "Klasyfikacja i konta", about)
    _warn_of_closed(dialog, date.min)
    fields = {
        name: dialog.add(name, caption, TextField(getattr(known, name))) for name, caption in _CODES.items()
    }
    dialog.submit(
        "Zapisz", lambda: partial(budget.save_bookkeeping, desk.db, replace(known, **_typed(fields)))
    )


def edit_classification(desk: Desk) -> None:
    """The newest one."""
    known = budget.get_bookkeeping(desk.db)
    *earlier, codes = known.later
    about = (
        "Program proponuje paragrafy z nowego rozporządzenia, a dział i rozdział bierze z dotychczasowych. "
        "Paragraf ścieków i czwarta cyfra to tylko jego wniosek z przepisów: sprawdź je ze skarbnikiem."
    )
    dialog = FormDialog(desk, f"Klasyfikacja od {polish.day(codes.since)}", about)
    _warn_of_closed(dialog, codes.since)
    fields = {
        name: dialog.add(f"{codes.since.year}_{name}", _CODES[name], TextField(getattr(codes, name)))
        for name in CODES
    }

    def prepare() -> Callable[[], None]:
        confirmed = replace(codes, is_confirmed=True, **_typed(fields))
        return partial(budget.save_bookkeeping, desk.db, replace(known, later=(*earlier, confirmed)))

    dialog.submit("Potwierdź", prepare)


def _warn_of_closed(dialog: FormDialog, since: date) -> None:
    if closed := [
        e.quarter for e in closing.history(dialog.desk.db) if not e.reopened_on and e.quarter.last >= since
    ]:
        dialog.form.text(
            f"Zamknięte okresy (do {polish.day(max(each.last for each in closed))}) zachowają stare kody, "
            "a kwartał i rok pokażą nowe. Po zmianie skarbnik musi sam przeksięgować tamte kwoty.",
            "error",
        )


def _typed(fields: dict[str, TextField]) -> dict[str, Any]:
    return {name: field.value() for name, field in fields.items()}
