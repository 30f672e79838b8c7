"""What a cell of any sheet can hold."""

import re
from datetime import date, datetime
from decimal import Decimal

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.text import clean

Cell = str | Decimal | date
"""An empty cell is an empty string."""

# As English and Polish spreadsheets write them into a text file.
_ERROR = re.compile(
    r"#N/[AD]!?|#(VALUE|ARG|REF|ADR|DIV/0|DZIEL/0|NUM|LICZBA|NULL|ZERO|SPILL|ROZLANIE|CALC|OBL)!"
    r"|#(NAME|NAZWA)\?|(Err|Błąd):\d{3}|#{3,}"
)


class Broken(str):
    """A cell whose value is lost, as the file shows it. Read as empty, it would drop that value unnoticed."""

    cause: str

    def __new__(cls, shown: str, cause: str = "") -> "Broken":
        cell = super().__new__(cls, shown)
        cell.cause = (
            cause or f"Zamiast wartości jest błąd arkusza „{shown}”. Wpisz wartość albo wyczyść komórkę."
        )
        return cell


def text_cell(text: str) -> str:
    """Without the ="007" and '007 by which people keep a spreadsheet from eating zeros."""
    text = clean(text)
    if guarded := re.fullmatch(r"=\"(.*)\"|'([\d-]+)", text):
        return guarded[1] or guarded[2] or ""
    return Broken(text) if _ERROR.fullmatch(text) else text


def typed_cell(value: object) -> Cell:
    if isinstance(value, datetime):
        return value.date()
    if isinstance(value, date | Decimal):
        return value
    if isinstance(value, int | float) and not isinstance(value, bool):
        # Spreadsheets keep 15 digits; what lies beyond them is binary noise.
        return Decimal(f"{value:.15g}")
    return text_cell(str(value))


def cell_text(cell: Cell) -> str:
    if isinstance(cell, date):
        return polish.day(cell)
    return f"{cell:f}".replace(".", ",") if isinstance(cell, Decimal) else cell
