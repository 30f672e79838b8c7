"""CSV, XLSX, XLS, ODS and DBF files as plain grids of cells."""

import csv
import io
import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, PasswordError, SheetVisibleEnum

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.exchange import encodings, files, limits
from zdroj.core.exchange.sheets import dbf
from zdroj.core.exchange.sheets.cells import Broken, Cell, text_cell, typed_cell

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_DELIMITERS = ";\t,|"
_FORMATS = "Program czyta arkusze CSV, XLSX, XLS, ODS i DBF."


@dataclass(frozen=True, slots=True)
class Grid:
    name: str
    """The worksheet's name; empty for a text file."""
    rows: list[list[Cell]]
    header_limit: int | None = None
    """The length to which the format cuts a header."""
    first_number: int = 1
    """Its first row's number in the file: 0 for a header that the program has added."""


def read_grids(path: Path) -> list[Grid]:
    return grids_of(files.read_bytes(path), path)


def grids_of(content: bytes, path: Path) -> list[Grid]:
    """A workbook's visible sheets, or a text file cut by each delimiter that it might use."""
    if content.startswith(_WORKBOOK_MARKS[0]):
        limits.check_archive(content, path.name)
    if content.startswith(_WORKBOOK_MARKS):
        return _workbook(content, path)
    if dbf.is_dbf(content):
        if not path.is_file():  # the library reads it from the disk
            raise Refusal(f"Plik „{path.name}” trzeba najpierw wypakować z archiwum.")
        return [Grid("", dbf.read_dbf(content, path), dbf.NAME_LENGTH)]
    text = encodings.decode(content)
    if text is None or text.lstrip().startswith("%PDF") or is_xml(text):
        raise Refusal(f"Plik „{path.name}” nie jest arkuszem albo jest uszkodzony. {_FORMATS}")
    if not text.strip():
        raise Refusal(f"Plik „{path.name}” jest pusty.")
    limits.check_size(max(text.count("\n"), text.count("\r")), 1, path.name)
    limits.check_size(1, max(map(text.count, _DELIMITERS)), path.name)
    return text_grids(text)


def is_xml(text: str) -> bool:
    """ING's report of mass payments only begins like it."""
    return text.lstrip().startswith("<") and not text.lstrip().startswith("<SIMP")


def text_grids(text: str) -> list[Grid]:
    delimiters = [delimiter for delimiter in _DELIMITERS if delimiter in text] or [";"]
    return [
        Grid("", [[text_cell(cell) for cell in row] for row in _split(text, each)]) for each in delimiters
    ]


def tab_separated(text: str) -> list[list[str]]:
    """What a spreadsheet puts on the clipboard."""
    return [[text_cell(cell) for cell in row] for row in _split(text, "\t")]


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


def _workbook(content: bytes, path: Path) -> list[Grid]:
    from zdroj.core.exchange.sheets.error_cells import error_cells  # the window starts without lxml

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = [sheet.name for sheet in book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]
        errors: dict[str, dict[tuple[int, int], Broken]] = defaultdict(dict)
        for name, row, column, broken in error_cells(content, path.name):
            errors[name][row, column] = broken
        return [Grid(name, _cells(book.get_sheet_by_name(name), errors[name], path.name)) for name in names]
    except PasswordError:
        raise Refusal(f"Plik „{path.name}” jest chroniony hasłem. Zapisz go bez hasła.") from None
    except BaseException as error:
        # The reader is written in Rust, and on some damaged files it panics instead of raising.
        if not isinstance(error, CalamineError | OSError) and type(error).__name__ != "PanicException":
            raise
        raise Refusal(f"Plik „{path.name}” nie jest arkuszem albo jest uszkodzony. {_FORMATS}") from None


def _cells(sheet: CalamineSheet, errors: dict[tuple[int, int], Broken], name: str) -> list[list[Cell]]:
    last_row, last_column = map(max, zip(sheet.end or (0, 0), (0, 0), *errors, strict=True))
    limits.check_size(last_row + 1, last_column + 1, name)
    rows = [[typed_cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
    rows += [[] for _ in range(last_row + 1 - len(rows))]
    for row in rows:
        row += [""] * (last_column + 1 - len(row))
    for (down, across), broken in errors.items():
        rows[down][across] = broken
    # A cell merged downwards holds for each of its rows, as a customer does for their meters.
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or []:
        for row in rows[top + 1 : bottom + 1]:
            if left < len(row):
                row[left] = rows[top][left]
    return rows
