"""A one-off invoice from the price list."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from zdroj.core.domain.billing.invoice import Line
from zdroj.core.domain.billing.sales import PriceItem
from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import blaming
from zdroj.core.domain.office.parties import Customer
from zdroj.core.services.billing import runs
from zdroj.core.services.billing.runs import Issued
from zdroj.core.services.tariffs.price_list import sale_items
from zdroj.gui.common import dialogs
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import ChoiceField, NumberField
from zdroj.gui.common.forms import FormDialog
from zdroj.gui.common.widgets import STRETCH, button, panel, row
from zdroj.gui.invoices.review import issue_after_review

_MOST_LINES = 8


def sell(desk: Desk, customer: Customer) -> None:
    items = sale_items(desk.db, desk.today)
    if not items:
        dialogs.tell(desk.window, "Cennik usług jest pusty. Uzupełnij go w Ustawieniach.")
        return
    dialog = FormDialog(desk, "Faktura za usługę", f"Nabywca: {customer.party.name}", 680)
    choices = [(f"{item.name} ({item.unit}, VAT {polish.vat_rate(item.vat_rate)})", item) for item in items]

    def line_fields(index: int) -> tuple[Callable[[], Line | None], Callable[[], None]]:
        offered: list[tuple[str, PriceItem | None]] = list(choices)
        if index:
            offered.append(("(bez tej pozycji)", None))
        item = dialog.add(f"item{index}", f"Pozycja {index + 1}", ChoiceField(offered))
        quantity = dialog.add(f"quantity{index}", "Ilość", NumberField(1))
        price = dialog.add(f"price{index}", "Cena netto", NumberField(items[0].price, 2))
        item.currentIndexChanged.connect(
            lambda: price.put(chosen.price if (chosen := item.value()) else None)
        )
        dialog.form.reveal(not index, item, quantity, price)

        def line() -> Line | None:
            if item.isHidden() or (chosen := item.value()) is None:
                return None
            priced, how_many = replace(chosen, price=price.value()), quantity.value()
            with blaming(f"quantity{index}"):
                return priced.line(how_many)

        return line, lambda: dialog.form.reveal(True, item, quantity, price)

    lines, reveals = zip(*map(line_fields, range(_MOST_LINES)), strict=True)
    hidden = list(reveals[1:])

    def add_line() -> None:
        hidden.pop(0)()
        more.setEnabled(bool(hidden))

    more = button("Dodaj pozycję", add_line)
    dialog.add("more", "", panel(row(more, STRETCH)))
    sold_on = dialog.add_day("sold_on", "Data wykonania")
    issued_on = dialog.add_day("issue_date", "Data wystawienia")

    def issue(dry_run: bool) -> Callable[[], Sequence[Issued]]:
        sold = [made for line in lines if (made := line())]
        sale = partial(runs.invoice_sale, desk.db, customer.id, sold, sold_on.value(), issued_on.value())
        return lambda: [sale(dry_run=dry_run)]

    issue_after_review(dialog, issue)
