"""The operator's tariffs."""

from functools import partial
from pathlib import Path

from zdroj.core.domain.tariffs.price_rows import price_rows
from zdroj.core.domain.tariffs.tariff import DatedTariff
from zdroj.core.domain.tariffs.tariff_changes import as_next
from zdroj.core.services.tariffs import enactment, tariffs
from zdroj.gui.common import dialogs
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.lists import ListView
from zdroj.gui.common.screen import Screen
from zdroj.gui.common.widgets import STRETCH, Choice, button, menu_button, row
from zdroj.gui.documents.reports import preview_report
from zdroj.gui.tariffs.editor import TariffEditor
from zdroj.reports.common.table import Column, Kind, Table
from zdroj.reports.tariffs.price_list import price_list_report, price_table

_COLUMNS = (Column("Taryfa", width=60), Column("Od", Kind.DATE), Column("Zatwierdzona do", Kind.DATE, 14))


class TariffsTab(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._tariffs = listed = ListView[DatedTariff](
            desk, "Taryfy", self._mend, empty="Dodaj pierwszą taryfę."
        )
        self._prices = ListView[None](desk, "Ceny")
        listed.selectionModel().currentRowChanged.connect(self._show_prices)
        actions = row(
            menu_button("Nowa taryfa", self._beginnings),
            button("Popraw ceny lub datę…", listed.on_current(self._mend)),
            button("Wycofaj…", listed.on_current(self._withdraw)),
            STRETCH,
            menu_button("Cennik do wywieszenia", self._price_lists),
            self._prices.export_button(),
        )
        self.lay_out_tab(listed, self._prices, actions, grow=self._prices)

    def refresh(self) -> None:
        dated = tariffs.get_tariffs(self.desk.db).dated[::-1]
        rows = [(each.tariff.name, each.starts_on, each.ends_on) for each in dated]
        self._tariffs.put(Table("Taryfy", _COLUMNS, rows), dated)
        self._tariffs.fit_rows(most=4)
        self._show_prices()

    def _vat_rate(self, entry: DatedTariff) -> str:
        return tariffs.get_tariffs(self.desk.db).vat_rate_of(entry, self.desk.today)

    def _show_prices(self) -> None:
        if chosen := self._tariffs.current():
            rows = price_rows(chosen.tariff, self._vat_rate(chosen))
            self._prices.put(price_table(chosen.tariff.name, rows))

    def _beginnings(self) -> list[Choice]:
        edit = partial(TariffEditor, self.desk)

        def load(path: Path) -> None:
            self.desk.fetch("Wczytywanie taryfy", partial(tariffs.find_tariff, str(path)), edit)

        chosen = self._tariffs.current()
        return [
            *([("Na podstawie zaznaczonej…", partial(edit, as_next(chosen.tariff, "")))] if chosen else []),
            ("Od zera…", edit),
            ("Z pliku…", partial(dialogs.choose_file, self, "Plik z taryfą", dialogs.TARIFFS, load)),
            None,
            *((f"{each.name}…", partial(edit, each)) for each in tariffs.bundled_tariffs().values()),
        ]

    def _price_lists(self) -> list[Choice]:
        def show(surcharges: bool, entry: DatedTariff) -> None:
            report = price_list_report(
                entry.tariff, entry.starts_on, self._vat_rate(entry), surcharges=surcharges
            )
            preview_report(self.desk, report)

        chosen, on_current = self._tariffs.current(), self._tariffs.on_current
        offered: list[Choice] = [("Ceny…", on_current(partial(show, False)))]
        if chosen and chosen.tariff.surcharge.rules:
            offered.append(("Ceny i opłaty za ścieki przemysłowe…", on_current(partial(show, True))))
        return offered

    def _mend(self, entry: DatedTariff) -> None:
        TariffEditor(self.desk, entry.tariff, entry)

    def _withdraw(self, entry: DatedTariff) -> None:
        work = partial(enactment.withdraw_tariff, self.desk.db, entry.id)

        def ask(notices: list[str]) -> None:
            question = f"Wycofać wpisaną omyłkowo taryfę „{entry.tariff.name}”?"
            self.desk.change_if_sure("\n\n".join([question, *notices]), "Wycofaj", work)

        self.desk.fetch("Sprawdzanie taryfy", partial(work, dry_run=True), ask)
