"""The pattern of documents' numbers, and the next one."""

from collections.abc import Callable
from functools import partial

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.office.numbering import checked_series, number_in, pattern_of
from zdroj.core.services.office.numbering import Numbering, get_numbering, set_both
from zdroj.core.services.office.office import get_office
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import NumberField, TextField
from zdroj.gui.common.forms import FormDialog

_ABOUT = (
    "We wzorze {nr} to kolejny numer, {rok} to rok, a {mies} miesiąc. {nr:4} dopisuje zera do czterech cyfr, "
    "a {rr} skraca rok. Numery biegną przez cały rok i w nowym roku zaczynają się od 1."
)


def _fields(dialog: FormDialog, name: str, what: str, known: Numbering) -> Callable[[], tuple[str, int]]:
    pattern = dialog.add(f"{name}pattern", f"Wzór numeru {what}", TextField(known.pattern))
    first = dialog.add(f"{name}next", f"Następny numer {what}", NumberField(known.next, 0))
    example = dialog.form.text("", "heading")

    def show() -> None:
        try:
            series = checked_series(pattern.value(), "")
            example.setText(f"Następny dokument: {number_in(series, int(first.value()), dialog.desk.today)}")
        except Refusal:
            example.setText("")

    show()
    pattern.textChanged.connect(show)
    first.textChanged.connect(show)
    return lambda: (pattern.value(), int(first.value()))


def edit_numbering(desk: Desk) -> None:
    year = desk.today.year
    dialog = FormDialog(desk, f"Numeracja w roku {year}", _ABOUT, 680)
    invoices = _fields(dialog, "", "faktury", get_numbering(desk.db, year))
    corrections = _fields(dialog, "correction_", "korekty", get_numbering(desk.db, year, corrections=True))
    known = pattern_of(get_office(desk.db).settings.note_series)
    notes = dialog.add("note_series", "Wzór noty wewnętrznej", TextField(known))
    dialog.submit(
        "Zapisz", lambda: partial(set_both, desk.db, year, invoices(), corrections(), notes.value())
    )
