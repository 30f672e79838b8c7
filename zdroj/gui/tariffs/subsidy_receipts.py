"""The subsidies that the gmina has paid, and whether they bear VAT."""

from dataclasses import replace
from functools import partial

from zdroj.core.domain.common import polish
from zdroj.core.domain.reporting.vat import SubsidyReceipt
from zdroj.core.services.office import office
from zdroj.core.services.reporting import subsidy_receipts
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import NumberField, RadioField, TextField
from zdroj.gui.common.forms import FormDialog
from zdroj.gui.common.widgets import Choice

_MOST_LISTED = 12


def choices(desk: Desk) -> list[Choice]:
    latest = subsidy_receipts.received(desk.db)[::-1][:_MOST_LISTED]
    return [
        ("Wpisz otrzymaną dopłatę…", partial(_receive, desk)),
        ("Kto jest sprzedawcą…", partial(_seller, desk)),
        None,
        *((f"Wycofaj {_text(each)}…", partial(_withdraw, desk, each)) for each in latest),
    ]


def _text(receipt: SubsidyReceipt) -> str:
    return f"{receipt.number} z {polish.day(receipt.on)}, {polish.money(receipt.total.gross)}"


def _receive(desk: Desk) -> None:
    about = (
        "Sprzedawcą jest gmina, więc dopłata wejdzie do księgowania bez VAT."
        if office.get_office(desk.db).is_gmina
        else "VAT zawarty w tej kwocie wejdzie do rejestru i JPK za miesiąc wpływu."
    )
    dialog = FormDialog(desk, "Otrzymana dopłata", f"{about} Zwrot dopłaty wpisz z minusem.")
    amount = dialog.add("amount", "Kwota", NumberField(None, 2, signed=True))
    day, note = dialog.add_day("on", "Data wpływu"), dialog.add("note", "Opis", TextField())
    dialog.submit(
        "Zapisz",
        lambda: partial(subsidy_receipts.receive, desk.db, day.value(), amount.value(), note.value()),
        lambda done: desk.say(f"Zapisano dopłatę {_text(done)}, w tym VAT {polish.money(done.total.vat)}."),
    )


def _withdraw(desk: Desk, receipt: SubsidyReceipt) -> None:
    question = f"Wycofać dopłatę {_text(receipt)}? Jeśli jest w złożonym JPK, trzeba go będzie skorygować."
    desk.change_if_sure(question, "Wycofaj", partial(subsidy_receipts.withdraw, desk.db, receipt, desk.today))


def _seller(desk: Desk) -> None:
    known = office.get_office(desk.db)
    dialog = FormDialog(desk, "Kto jest sprzedawcą", "Uzgodnij to ze skarbnikiem.")
    ways = [
        ("Gmina albo jej zakład: dopłata bez VAT", True),
        ("Spółka albo inny podmiot: dopłata z VAT", False),
    ]
    is_gmina = dialog.add("seller_is_gmina", "", RadioField(ways, known.is_gmina))
    dialog.submit(
        "Zapisz",
        lambda: partial(
            office.save_settings, desk.db, replace(known.settings, seller_is_gmina=is_gmina.value())
        ),
    )
