"""The table of reference rates, and the office's rules of interest."""

from datetime import date
from decimal import Decimal
from functools import partial

from zdroj.core.domain.common import polish
from zdroj.core.domain.receivables.interest import Policy, Regime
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
        self.notice.say(
            f"Ostatnia wpisana zmiana stopy jest z {newest}. Jeśli NBP ogłosił późniejszą, dodaj ją.", "note"
        )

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
        threshold = dialog.add(
            "threshold", "Nie żądaj odsetek od faktury poniżej (zł)", NumberField(known.threshold, 2)
        )
        margin = dialog.add("margin", "Za opóźnienie: punkty ponad stopę", NumberField(known.margin, 2))
        commercial = dialog.add(
            "commercial_margin", "Handlowe: punkty ponad stopę", NumberField(known.commercial_margin, 2)
        )
        first = dialog.add("first", "", CheckField("Wpłata pokrywa najpierw odsetki", known.interest_first))
        dialog.submit(
            "Zapisz",
            lambda: partial(
                interest.set_policy,
                desk.db,
                Policy(
                    starts_on.value(), margin.value(), commercial.value(), threshold.value(), first.value()
                ),
            ),
        )
