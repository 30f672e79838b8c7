"""Putting a tariff in force, and trying it on last year's use first."""

from collections.abc import Callable
from functools import partial

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.periods import DAY
from zdroj.core.domain.tariffs.tariff import DatedTariff, Service, Tariff
from zdroj.core.domain.tariffs.tariff_changes import with_heirs
from zdroj.core.services.billing import what_if
from zdroj.core.services.tariffs import enactment, tariffs
from zdroj.gui.common import dialogs
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import CheckField, ChoiceField, DateField
from zdroj.gui.common.forms import FormDialog
from zdroj.gui.common.operations import progress
from zdroj.gui.common.parts import group_choices
from zdroj.gui.common.widgets import Action
from zdroj.gui.documents.reports import show_report
from zdroj.reports.billing.what_if import forecast_report

InUse = dict[tuple[Service, str], int]


def _heir_fields(dialog: FormDialog, tariff: Tariff, in_use: InUse) -> Callable[[], Tariff]:
    """Out of sight while every group in use goes on under its own code."""
    heirs = {key: tariff.heir(*key) for key in in_use}
    is_needed = any(
        new != old or (service, new) not in tariff.groups for (service, old), new in heirs.items()
    )
    switch = dialog.add("moves", "", CheckField("Odbiorcy przechodzą do innych grup", is_needed))
    dialog.form.reveal(bool(in_use), switch)
    fields = {}
    for (service, code), points in in_use.items():
        groups = [each for each in tariff.groups.values() if each.service is service and not each.deduction]
        missing = [("(wybierz nową grupę)", code)] if (service, code) not in tariff.groups else []
        caption = f"{service.label} {code} ({polish.count_points(points)})"
        field = ChoiceField([*missing, *group_choices(groups)], heirs[service, code])
        fields[service, code] = dialog.add(f"{service}:{code}", caption, field)
    dialog.form.reveal_with(switch, *fields.values())
    return lambda: with_heirs(
        tariff, {key: field.value() if switch.value() else key[1] for key, field in fields.items()}
    )


def enact(desk: Desk, tariff: Tariff, mended: DatedTariff | None, done: Action) -> None:
    """`mended` is the entry that it replaces, if any."""
    dated = tariffs.get_tariffs(desk.db).dated
    earlier = [each for each in dated if not mended or each.starts_on < mended.starts_on]
    suggested = mended.starts_on if mended else earlier[-1].ends_on + DAY if earlier else None

    def ask(in_use: InUse) -> None:
        about = "Od swojego pierwszego dnia zastąpi poprzednią. Zużycie dzieli się wtedy według liczby dni."
        dialog = FormDialog(desk, "Wprowadzenie taryfy", about if earlier else "", 760)
        starts_on = dialog.add("starts_on", "Obowiązuje od", DateField(suggested))
        with_heirs = _heir_fields(dialog, tariff, in_use)

        def work(dry_run: bool) -> Callable[[], list[str]]:
            new, replaces = (with_heirs(), starts_on.value()), mended.id if mended else None
            return partial(enactment.add_tariff, desk.db, *new, replaces=replaces, dry_run=dry_run)

        def saved(_: object) -> None:
            desk.periods_changed.emit()
            desk.say(f"Zapisano taryfę „{tariff.name}”.")
            done()

        def review(notices: list[str]) -> None:
            save = partial(dialog.save, partial(work, False), saved)
            if notices:
                dialogs.confirm(dialog, "\n\n".join(notices), "Mimo to zapisz", save)
            else:
                save()

        dialog.offer("Zapisz", partial(dialog.attempt, partial(work, True), review), primary=True)
        dialog.start()

    if earlier and suggested:
        desk.fetch("Sprawdzanie grup", partial(enactment.groups_in_use, desk.db, suggested - DAY), ask)
    else:
        ask({})


def try_out(desk: Desk, tariff: Tariff) -> None:
    def ask(in_use: InUse) -> None:
        about = "Program przeliczy zużycie z ostatnich 12 miesięcy po cenach projektu. Niczego nie zapisze."
        dialog = FormDialog(desk, "Skutki nowej taryfy", about, 760)
        years = [(f"rok {year}", year) for year in range(1, tariff.years + 1)]
        year = dialog.add("year", "Ceny projektu", ChoiceField(years))
        with_heirs = _heir_fields(dialog, tariff, in_use)

        def show(forecast: what_if.Forecast) -> None:
            dialog.accept()
            show_report(desk, forecast_report(forecast))

        def work() -> Callable[[], what_if.Forecast]:
            return partial(what_if.forecast, desk.db, with_heirs(), year.value(), desk.today, progress)

        dialog.offer("Przelicz", partial(dialog.attempt, work, show), primary=True)
        dialog.start()

    desk.fetch("Sprawdzanie grup", partial(enactment.groups_in_use, desk.db, desk.today), ask)
