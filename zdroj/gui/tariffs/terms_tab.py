"""The editor's page of what few tariffs need."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QWidget

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.text import checked_text
from zdroj.core.domain.tariffs.tariff import OneOffFee, Tariff
from zdroj.core.exchange.tariffs.tariff_file import COMPLAINT_DAYS
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import CheckField, NumberField, NumbersField, TextField
from zdroj.gui.common.forms import Form, FormDialog
from zdroj.gui.common.lists import ListView
from zdroj.gui.common.widgets import STRETCH, button, column, label, row
from zdroj.reports.common.table import Column, Table

_COLUMNS = (Column("Opłata", width=40), Column("Netto w kolejnych latach", width=20))


class TermsTab(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk, form = desk, Form()
        self._source = form.add("source", "Decyzja lub uchwała", TextField(hint="nieobowiązkowe"))
        self._days = form.add("days", "Dni na odpowiedź na reklamację", NumberField(places=0))
        self._by_contract = form.add(
            "by_contract", "", CheckField("Umowa może ustalić inny okres rozliczeniowy")
        )
        self._rain = form.add("rain", "", CheckField("Wody opadowe kosztują tyle, co ścieki"))
        self._fees = listed = ListView[OneOffFee](desk, "Opłaty jednorazowe", self._edit)
        actions = row(
            button("Dodaj opłatę…", partial(self._edit, OneOffFee("", ()))),
            button("Zmień…", listed.on_current(self._edit)),
            button(
                "Usuń", listed.on_current(lambda fee: self._list([f for f in listed.items if f is not fee]))
            ),
            STRETCH,
        )
        heading = label("Opłaty jednorazowe, np. za przyłączenie", "heading")
        self.setLayout(column(form, heading, listed, actions, grow=listed))

    def put(self, tariff: Tariff) -> None:
        self._source.setText(tariff.source)
        self._days.put(tariff.complaint_days)
        self._by_contract.setChecked(tariff.cycle_by_contract)
        self._rain.setChecked(tariff.rainwater_as_sewage)
        self._list(list(tariff.one_off_fees))

    def state(self) -> object:
        texts = self._source.text(), self._days.text()
        return texts, self._by_contract.value(), self._rain.value(), list(self._fees.items)

    def applied_to(self, tariff: Tariff) -> Tariff:
        if (days := int(self._days.optional() or 0)) not in COMPLAINT_DAYS:
            raise Refusal(f"Na odpowiedź na reklamację może być od 1 do {COMPLAINT_DAYS[-1]} dni.")
        return replace(
            tariff,
            source=checked_text(self._source.value(), "", 200, required=False),
            complaint_days=days,
            cycle_by_contract=self._by_contract.value(),
            rainwater_as_sewage=self._rain.value(),
            one_off_fees=tuple(self._fees.items),
        )

    def _list(self, fees: list[OneOffFee]) -> None:
        rows = [(fee.name, "; ".join(map(polish.amount, fee.prices))) for fee in fees]
        self._fees.put(Table("Opłaty jednorazowe", _COLUMNS, rows), fees)

    def _edit(self, old: OneOffFee) -> None:
        dialog = FormDialog(self._desk, "Opłata jednorazowa", "Będzie do wyboru na fakturze za usługę.")
        name = dialog.add("name", "Nazwa", TextField(old.name))
        prices = dialog.add("prices", "Cena netto", NumbersField(old.prices, hint="kolejne lata po średniku"))

        def keep() -> None:
            new = OneOffFee(checked_text(name.value(), "name", 200), prices.value())
            if not new.prices:
                raise Refusal("Wpisz cenę.", "prices")
            fees = [new if fee is old else fee for fee in self._fees.items]
            self._list(fees if old.name else [*fees, new])

        dialog.apply("Gotowe", keep)
