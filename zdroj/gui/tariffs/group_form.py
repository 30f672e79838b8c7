"""A group's terms other than its prices."""

from dataclasses import replace

from zdroj.core.domain.tariffs.tariff import FeeBasis, Service
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import CheckField, ChoiceField
from zdroj.gui.common.forms import FormDialog
from zdroj.gui.common.parts import CYCLE_CHOICES
from zdroj.gui.common.widgets import Action
from zdroj.gui.tariffs.grid import CODE, PriceGrid

FEE_CHOICES = [
    ("za okres rozliczeniowy", FeeBasis.PERIOD),
    ("za miesiąc", FeeBasis.MONTH),
    ("za każdy odczytywany wodomierz", FeeBasis.READING),
]


def edit_group(desk: Desk, grid: PriceGrid, changed: Action) -> None:
    if (row := grid.currentRow()) < 0:
        return
    group, code = grid.details[row], grid.text(row, CODE)
    dialog = FormDialog(desk, f"Grupa {code}", width=680)

    def codes(service: Service, none: str, chosen: str) -> ChoiceField[str]:
        others = [each for each in grid.codes(service) if (service, each) != (group.service, code)]
        return ChoiceField([(none, ""), *((each, each) for each in others)], chosen)

    cycle = dialog.add("cycle", "Okres rozliczeniowy", ChoiceField(CYCLE_CHOICES, group.cycle_months))
    fee_per = dialog.add("fee_per", "Abonament płaci się", ChoiceField(FEE_CHOICES, group.fee_per))
    becomes = codes(group.service, "trwa do końca taryfy", group.becomes)
    dialog.add("becomes", "W latach bez ceny przechodzi w", becomes)
    deduction_group = codes(Service.WATER, "bez abonamentu", group.deduction_group)
    dialog.add("deduction_group", "Wodomierz odliczający płaci jak", deduction_group)
    e_invoice = dialog.add("e_invoice", "", CheckField("Z e-fakturą", group.e_invoice))
    dwelling = dialog.add("dwelling", "", CheckField("Dla lokali w budynku wielolokalowym", group.dwelling))
    declared = CheckField("Według zgłoszonych ilości, np. do gaszenia pożarów", group.declared)
    deduction = CheckField("Tylko dla wodomierzy odliczających", group.deduction)
    dialog.add("declared", "", declared)
    dialog.add("deduction", "", deduction)
    dialog.form.reveal(group.service is Service.SEWAGE, deduction_group)
    dialog.form.reveal(group.service is Service.WATER, declared, deduction)

    def keep() -> None:
        grid.details[row] = replace(
            group,
            cycle_months=cycle.value(),
            fee_per=fee_per.value(),
            becomes=becomes.value(),
            deduction_group=deduction_group.value(),
            e_invoice=e_invoice.value(),
            dwelling=dwelling.value(),
            declared=declared.value(),
            deduction=deduction.value(),
        )
        changed()

    dialog.apply("Gotowe", keep)
