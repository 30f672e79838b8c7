"""Where a workbook's formulas have failed. The workbook reader gives such cells as empty."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from itertools import product

import xlrd

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.exchange import limits, xml
from zdroj.core.exchange.sheets.cells import Broken

Found = Iterator[tuple[str, int, int, Broken]]
"""The worksheet's name, and the row and column counted from 0."""

# An error's mark, or a formula that no value follows: only such a worksheet is worth parsing again.
_MAY_HAVE_FAILED = re.compile(rb"t=[\"']e[\"']|<(/(\w+:)?f|(\w+:)?f [^>]*/)>(?!<(\w+:)?v>[^<])")
_UNCALCULATED = Broken(
    "=…", "Komórka ma formułę bez wyniku. Otwórz plik w arkuszu kalkulacyjnym i zapisz go ponownie."
)


def error_cells(content: bytes, name: str) -> Found:
    if not content.startswith(b"PK"):
        yield from _in_xls(content, name)
        return
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = archive.namelist()
        if "content.xml" in parts:
            yield from _in_ods(archive.read("content.xml"), name)
        elif {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= set(parts):
            yield from _in_xlsx(archive, name)


def _in_xls(content: bytes, name: str) -> Found:
    try:
        book = xlrd.open_workbook(
            file_contents=content, logfile=io.StringIO(), ragged_rows=True, ignore_workbook_corruption=True
        )
    except Exception:  # a damaged file makes it raise any of a dozen built-in errors
        raise Refusal(f"Plik „{name}” jest uszkodzony. Otwórz go i zapisz ponownie jako XLSX.") from None
    for sheet in book.sheets():
        for row in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(row)):
                if kind == xlrd.XL_CELL_ERROR:
                    shown = xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#")
                    yield sheet.name, row, column, Broken(shown)


def _in_xlsx(archive: zipfile.ZipFile, name: str) -> Found:
    links = xml.parse(archive.read("xl/_rels/workbook.xml.rels"), name)
    targets = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")) for link in links}
    parts = {f"/{part}".lower(): part for part in archive.namelist()}
    for sheet in xml.parse(archive.read("xl/workbook.xml"), name).iter("{*}sheet"):
        part = parts.get(targets.get(_attribute(sheet, "id"), "").lower())
        if not part or not _MAY_HAVE_FAILED.search(content := archive.read(part)):
            continue
        row = 0
        for line in xml.parse(content, name).iterfind("{*}sheetData/{*}row"):
            # A row or a cell may leave out its address, and then follows the one before.
            row, column = _number(line.get("r", ""), row + 1), 0
            for cell in line.iterfind("{*}c"):
                letters = cell.get("r", "").rstrip("0123456789").upper()
                column = limits.column_number(letters.encode()) or column + 1
                if broken := _xlsx_error(cell):
                    yield sheet.get("name", ""), row - 1, column - 1, broken


def _xlsx_error(cell: xml.Element) -> Broken | None:
    value = cell.findtext("{*}v")
    if cell.get("t") == "e":
        return Broken(value or "#")
    has_no_result = not value and cell.get("t", "n") == "n" and cell.find("{*}f") is not None
    return _UNCALCULATED if has_no_result else None


def _in_ods(content: bytes, name: str) -> Found:
    if not re.search(rb"value-type=[\"']error", content):
        return
    for table in xml.parse(content, name).iter("{*}table"):
        row = 0
        for line in table.iter("{*}table-row"):
            rows, column = _number(_attribute(line, "number-rows-repeated"), 1), 0
            for cell in line:
                columns = _number(_attribute(cell, "number-columns-repeated"), 1)
                if any(key.endswith("}value-type") and value == "error" for key, value in cell.items()):
                    limits.check_size(row + rows, column + columns, name)
                    broken = Broken(xml.text(cell, "p") or "#")
                    for down, across in product(range(rows), range(columns)):
                        yield _attribute(table, "name"), row + down, column + across, broken
                column += columns
            row += rows


def _attribute(element: xml.Element, name: str) -> str:
    """In whatever namespace."""
    return next((value for key, value in element.items() if key.endswith(f"}}{name}")), "")


def _number(text: str, otherwise: int) -> int:
    return int(text) if re.fullmatch(r"[1-9][0-9]{0,8}", text) else otherwise
