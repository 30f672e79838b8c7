"""The office's short lists: norms and the price list."""

from functools import partial

from zdroj.core.domain.billing.invoice import Nature
from zdroj.core.domain.billing.sales import PriceItem
from zdroj.core.domain.common import polish
from zdroj.core.domain.common.money import VAT_RATES, ZERO
from zdroj.core.domain.tariffs.norms import Norm
from zdroj.core.services.tariffs.norms import all_norms, save_norm
from zdroj.core.services.tariffs.price_list import price_list, remove_price_item, save_price_item
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import ChoiceField, NumberField, TextField
from zdroj.gui.common.forms import FormDialog
from zdroj.gui.common.list_tab import ListTab
from zdroj.reports.common.table import Column, Kind, Table


class NormsTab(ListTab[Norm]):
    def __init__(self, desk: Desk) -> None:
        about = "Z norm liczy się ryczałt. Zmiana normy nie zmienia ryczałtów już ustalonych."
        super().__init__(desk, about, Norm("", "os.", ZERO, ZERO), self._edit, None)

    def refresh(self) -> None:
        norms = all_norms(self.desk.db)
        columns = (
            Column("Norma", width=40),
            Column("Jednostka"),
            Column("m³ na miesiąc", Kind.NUMBER, 14),
            Column("Z kanalizacją", Kind.NUMBER, 14),
        )
        rows = [(norm.name, norm.unit, norm.monthly, norm.monthly_on_sewer) for norm in norms]
        self.listed.put(Table("Normy zużycia", columns, rows), norms)

    def _edit(self, norm: Norm) -> None:
        dialog = FormDialog(self.desk, "Norma zużycia")
        name = dialog.add("name", "Nazwa", TextField(norm.name, hint="np. krowa, ogród"))
        name.setReadOnly(bool(norm.name))
        unit = dialog.add("unit", "Jednostka", TextField(norm.unit))
        monthly = dialog.add("monthly", "m³ na miesiąc", NumberField(norm.monthly or None))
        on_sewer = dialog.add(
            "monthly_on_sewer", "Gdy jest kanalizacja", NumberField(norm.monthly_on_sewer or None)
        )
        on_sewer.setPlaceholderText("tyle samo")
        dialog.submit(
            "Zapisz",
            lambda: partial(
                save_norm,
                self.desk.db,
                Norm(name.value(), unit.value(), monthly.value(), on_sewer.optional() or monthly.value()),
            ),
        )


class PriceListTab(ListTab[PriceItem]):
    def __init__(self, desk: Desk) -> None:
        about = "Usługi spoza taryfy. Fakturę za nie wystawisz na karcie odbiorcy, w menu „Więcej”."
        super().__init__(desk, about, PriceItem("", "szt.", None, "23"), self._edit, self._remove)

    def refresh(self) -> None:
        items = price_list(self.desk.db)
        columns = (
            Column("Usługa", width=44),
            Column("J.m."),
            Column("Cena netto", Kind.AMOUNT),
            Column("VAT"),
        )
        rows = [(item.name, item.unit, item.price, polish.vat_rate(item.vat_rate)) for item in items]
        self.listed.put(Table("Cennik usług", columns, rows), items)

    def _edit(self, item: PriceItem) -> None:
        dialog = FormDialog(self.desk, "Pozycja cennika")
        name = dialog.add("name", "Usługa", TextField(item.name))
        unit = dialog.add("unit", "Jednostka", TextField(item.unit))
        price = dialog.add("price", "Cena netto", NumberField(item.price, 2))
        price.setPlaceholderText("wpisywana na fakturze")
        rate = dialog.add(
            "vat_rate", "VAT", ChoiceField([(polish.vat_rate(r), r) for r in VAT_RATES], item.vat_rate)
        )
        basis = dialog.add(
            "exemption", "Podstawa zwolnienia", TextField(item.exemption, hint="tylko dla „zw.”")
        )
        nature = dialog.add(
            "nature", "Rodzaj", ChoiceField([(each.label, each) for each in Nature], item.nature)
        )
        dialog.form.text(
            "Od rodzaju zależy miesiąc VAT, a przy robotach budowlanych też podzielona płatność."
        )
        dialog.submit(
            "Zapisz",
            lambda: partial(
                save_price_item,
                self.desk.db,
                PriceItem(
                    name.value(),
                    unit.value(),
                    price.optional(),
                    rate.value(),
                    basis.value(),
                    item.id,
                    nature.value(),
                ),
            ),
        )

    def _remove(self, item: PriceItem) -> None:
        work = partial(remove_price_item, self.desk.db, item.id)
        self.desk.change_if_sure(f"Usunąć z cennika pozycję „{item.name}”?", "Usuń", work)
