"""CSV, XLSX, XLS and ODS files as plain grids of cells."""

import csv
import io
import re
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, PasswordError, SheetVisibleEnum

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.text import clean
from zdroj.core.exchange import encodings, files, limits

Cell = str | Decimal | date
"""An empty cell is an empty string."""

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_DELIMITERS = ";\t,|"
_FORMATS = "Program czyta arkusze CSV, XLSX, XLS i ODS."


@dataclass(frozen=True, slots=True)
class Grid:
    name: str
    """The worksheet's name; empty for a text file."""
    rows: list[list[Cell]]


def read_grids(path: Path) -> list[Grid]:
    """A workbook's visible sheets, or a text file cut by each delimiter that it might use."""
    content = files.read_bytes(path)
    if content.startswith(_WORKBOOK_MARKS[0]):
        limits.check_archive(content, path.name)
    if content.startswith(_WORKBOOK_MARKS):
        return _workbook(content, path)
    text = encodings.decode(content)
    if text is None or text.lstrip().startswith(("%PDF", "<")):
        raise Refusal(f"Plik „{path.name}” nie jest arkuszem albo jest uszkodzony. {_FORMATS}")
    if not text.strip():
        raise Refusal(f"Plik „{path.name}” jest pusty.")
    limits.check_size(max(text.count("\n"), text.count("\r")), 1, path.name)
    limits.check_size(1, max(map(text.count, _DELIMITERS)), path.name)
    return text_grids(text)


def text_grids(text: str) -> list[Grid]:
    delimiters = [delimiter for delimiter in _DELIMITERS if delimiter in text] or [";"]
    return [Grid("", [[_text(cell) for cell in row] for row in _split(text, each)]) for each in delimiters]


def tab_separated(text: str) -> list[list[str]]:
    """What a spreadsheet puts on the clipboard."""
    return [[_text(cell) for cell in row] for row in _split(text, "\t")]


def _split(text: str, delimiter: str) -> list[list[str]]:
    def parse(part: str) -> list[list[str]]:
        return list(
            csv.reader(io.StringIO(part, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True)
        )

    try:
        return parse(text)
    except csv.Error:
        pass
    # A stray quote must not swallow the lines after it.
    rows = []
    for line in re.split(r"\r\n|\r|\n", text):
        try:
            rows.extend(parse(line) or [[]])
        except csv.Error:
            rows.append(line.split(delimiter))
    return rows


def _text(cell: str) -> str:
    """Without the ="007" and '007 by which people keep a spreadsheet from eating zeros."""
    text = clean(cell)
    if guarded := re.fullmatch(r"=\"(.*)\"|'([\d-]+)", text):
        return guarded[1] or guarded[2] or ""
    return text


def _workbook(content: bytes, path: Path) -> list[Grid]:
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = [sheet.name for sheet in book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]
        return [Grid(name, _cells(book.get_sheet_by_name(name), path.name)) for name in names]
    except PasswordError:
        raise Refusal(f"Plik „{path.name}” jest chroniony hasłem. Zapisz go bez hasła.") from None
    except BaseException as error:
        # The reader is written in Rust, and on some damaged files it panics instead of raising.
        if not isinstance(error, CalamineError | OSError) and type(error).__name__ != "PanicException":
            raise
        raise Refusal(f"Plik „{path.name}” nie jest arkuszem albo jest uszkodzony. {_FORMATS}") from None


def _cells(sheet: CalamineSheet, name: str) -> list[list[Cell]]:
    last_row, last_column = sheet.end or (0, 0)
    limits.check_size(last_row + 1, last_column + 1, name)
    rows = [[_cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
    # A cell merged downwards holds for each of its rows, as a customer does for their meters.
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or []:
        for row in rows[top + 1 : bottom + 1]:
            if left < len(row):
                row[left] = rows[top][left]
    return rows


def _cell(value: object) -> Cell:
    if isinstance(value, datetime):
        return value.date()
    if isinstance(value, date):
        return value
    if isinstance(value, int | float) and not isinstance(value, bool):
        # Spreadsheets keep 15 digits; what lies beyond them is binary noise.
        return Decimal(f"{value:.15g}")
    return _text(str(value))
