"""The operator's tariffs."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from zdroj.core.domain.tariff import DatedTariff
from zdroj.core.services import tariffs
from zdroj.gui.common import dialogs
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import DateField, NumberField
from zdroj.gui.common.forms import FormDialog
from zdroj.gui.common.lists import ListView
from zdroj.gui.common.parts import tariff_fields
from zdroj.gui.common.screen import Screen
from zdroj.gui.common.widgets import STRETCH, button, row
from zdroj.reports.price_list import price_table
from zdroj.reports.table import Column, Kind, Table

_COLUMNS = (Column("Taryfa", width=60), Column("Od", Kind.DATE), Column("Zatwierdzona do", Kind.DATE, 14))


class TariffsTab(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._tariffs = ListView[DatedTariff](desk, "Taryfy", self._mend, empty="Dodaj pierwszą taryfę.")
        self._prices = ListView[None](desk, "Ceny")
        self._tariffs.selectionModel().currentRowChanged.connect(self._show_prices)
        actions = row(
            button("Dodaj taryfę…", self._add, primary=True),
            button("Popraw ceny lub datę…", self._tariffs.on_current(self._mend)),
            STRETCH,
            self._prices.export_button(),
        )
        self.lay_out_tab(self._tariffs, self._prices, actions, grow=self._prices)

    def refresh(self) -> None:
        dated = tariffs.get_tariffs(self.desk.db).dated[::-1]
        rows = [(each.tariff.name, each.starts_on, each.ends_on) for each in dated]
        self._tariffs.put(Table("Taryfy", _COLUMNS, rows), dated)
        self._tariffs.fit_rows(most=4)
        self._show_prices()

    def _show_prices(self) -> None:
        if chosen := self._tariffs.current():
            rate = tariffs.get_tariffs(self.desk.db).vat_rate(chosen.starts_on)
            self._prices.put(price_table(chosen.tariff.name, tariffs.price_rows(chosen.tariff, rate)))

    def _told(self, notices: list[str]) -> None:
        self.desk.periods_changed.emit()
        if notices:
            dialogs.tell(self, "\n\n".join(notices))

    def _add(self) -> None:
        dialog = FormDialog(self.desk, "Nowa taryfa", "Od swojego pierwszego dnia zastąpi poprzednią.")
        chosen = tariff_fields(dialog.form)
        dialog.submit("Dodaj", lambda: partial(tariffs.add_tariff, self.desk.db, *chosen()), self._told)

    def _mend(self, entry: DatedTariff) -> None:
        dialog = FormDialog(
            self.desk, "Poprawienie taryfy", "Ceny netto za m³. Wystawione faktury się nie zmienią."
        )
        starts_on = dialog.add("starts_on", "Obowiązuje od", DateField(entry.starts_on))
        fields = {
            key: [
                dialog.add(
                    f"{group.code}/{year}",
                    f"{group.service.label} {group.code}, rok {year}",
                    NumberField(price, 2),
                )
                for year, price in enumerate(group.prices, 1)
            ]
            for key, group in entry.tariff.groups.items()
        }

        def prepare() -> Callable[[], list[str]]:
            groups = {
                key: replace(group, prices=tuple(field.value() for field in fields[key]))
                for key, group in entry.tariff.groups.items()
            }
            mended = replace(entry.tariff, groups=groups)
            return partial(tariffs.add_tariff, self.desk.db, mended, starts_on.value(), replaces=entry.id)

        dialog.submit("Zapisz", prepare, self._told)
