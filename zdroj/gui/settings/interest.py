"""The table of reference rates, and the office's rules of interest."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from functools import partial

from zdroj.core.domain.common import polish
from zdroj.core.domain.receivables.interest import COMMERCIAL_MARGIN, Policy, Regime
from zdroj.core.services.receivables import interest
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import CheckField, DateField, NumberField
from zdroj.gui.common.forms import FormDialog
from zdroj.gui.common.list_tab import ListTab
from zdroj.gui.common.widgets import button
from zdroj.reports.common.table import Column, Kind, Table

Rate = tuple[date, Decimal] | None
_COLUMNS = (
    Column("Od dnia", Kind.DATE),
    Column("Stopa referencyjna, %", Kind.AMOUNT),
    Column("Odsetki za opóźnienie, %", Kind.AMOUNT),
)


class InterestTab(ListTab[Rate]):
    def __init__(self, desk: Desk) -> None:
        about = "Stopy referencyjne NBP, z których liczy się odsetki."
        super().__init__(
            desk, about, None, self._edit, self._remove, button("Zasady odsetek…", self._edit_policy)
        )

    def refresh(self) -> None:
        rules = interest.get_rules(self.desk.db)
        rates = rules.reference_rates[::-1]
        rows = [(day, percent, rules.percent_on(day, Regime.STATUTORY)) for day, percent in rates]
        self.listed.put(Table("Stopy procentowe", _COLUMNS, rows), rates)
        newest = polish.day(rates[0][0])
        text = f"Ostatnia wpisana zmiana stopy jest z {newest}. Jeśli NBP ogłosił późniejszą, dodaj ją."
        if firms := len(interest.unswitched(self.desk.db)):
            text += f" Firmy, którym nie liczy się odsetek handlowych: {polish.number(firms)}."
        self.notice.say(text, "note", ("Firmy…", partial(switch_businesses, self.desk)) if firms else None)

    def _edit(self, rate: Rate) -> None:
        dialog = FormDialog(self.desk, "Stopa referencyjna NBP")
        starts_on = dialog.add("starts_on", "Od dnia", DateField(rate[0] if rate else None))
        starts_on.setEnabled(rate is None)
        percent = dialog.add("percent", "Stopa (%)", NumberField(rate[1] if rate else None, 2))
        dialog.submit(
            "Zapisz",
            lambda: partial(interest.set_reference_rate, self.desk.db, starts_on.value(), percent.value()),
        )

    def _remove(self, rate: Rate) -> None:
        if rate:
            work = partial(interest.set_reference_rate, self.desk.db, rate[0], None)
            self.desk.change_if_sure(
                f"Usunąć stopę z {polish.day(rate[0])}? Odsetki się przeliczą.", "Usuń", work
            )

    def _edit_policy(self) -> None:
        desk = self.desk
        known = interest.get_rules(desk.db).policies[-1]
        dialog = FormDialog(desk, "Zasady odsetek", "Wcześniejsze dni zostaną rozliczone po staremu.", 680)
        starts_on = dialog.add("starts_on", "Od dnia", DateField(max(desk.today, known.starts_on)))
        margin = dialog.add("margin", "Za opóźnienie: punkty ponad stopę", NumberField(known.margin, 2))
        dialog.form.text("Ustawowo 5,5. Inną liczbę wpisz tylko wtedy, gdy tak stanowią umowy z odbiorcami.")
        unpursued = dialog.add("unpursued", "Nie dochodź zaległości do (zł)", NumberField(known.unpursued, 2))
        dialog.form.text(
            "Tylko na podstawie uchwały rady: do 100 zł razem z odsetkami. Odsetki biegną dalej."
        )
        first = CheckField("Wpłata pokrywa najpierw odsetki od tej samej należności", known.interest_first)
        dialog.add("first", "", first)

        def prepare() -> Callable[[], None]:
            policy = Policy(
                starts_on=starts_on.value(),
                margin=margin.value(),
                commercial_margin=max(known.commercial_margin, COMMERCIAL_MARGIN),
                interest_first=first.value(),
                unpursued=unpursued.value(),
            )
            return partial(interest.set_policy, desk.db, policy)

        dialog.submit("Zapisz", prepare)


def switch_businesses(desk: Desk) -> None:
    names = polish.some_of([each.party.name for each in interest.unswitched(desk.db)], 8)
    about = f"Firmom ustawa każe liczyć odsetki handlowe. Jak konsumenci płacą dziś: {names}"
    dialog = FormDialog(desk, "Odsetki handlowe dla firm", about)
    starts_on = dialog.add("starts_on", "Od dnia", DateField(desk.today))
    dialog.submit("Zmień wszystkim", lambda: partial(interest.switch_businesses, desk.db, starts_on.value()))
