"""How much of a file the program will read. Each limit is far above what an office brings."""

import io
import re
import zipfile
import zlib

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal

MEGABYTE = 2**20
FILE_BYTES, UNPACKED_BYTES = 50 * MEGABYTE, 300 * MEGABYTE
ROWS, CELLS = 200_000, 10_000_000
_ROWS_REPEATED, _COLUMNS_REPEATED = (
    re.compile(rb"number-%b-repeated=[\"']([0-9]+)" % each) for each in (b"rows", b"columns")
)
_CELL_PLACE = re.compile(rb"<(?:\w+:)?c [^>]*?\br=[\"']([A-Z]{1,3})([0-9]{1,9})[\"'][^>]*(?<!/)>")


def check_size(rows: int, columns: int, name: str) -> None:
    if rows > ROWS or rows * columns > CELLS:
        raise Refusal(
            f"Plik „{name}” jest za duży: program czyta do {polish.number(ROWS)} wierszy i "
            f"{polish.number(CELLS)} komórek. Sprawdź, czy daleko za tabelą nie został jakiś wpis."
        )


def check_archive(content: bytes, name: str) -> None:
    """The workbook reader sets memory aside for the whole rectangle of a sheet, so it is measured first."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(each.file_size for each in archive.infolist()) > UNPACKED_BYTES:
                raise Refusal(f"Plik „{name}” ma po rozpakowaniu ponad {UNPACKED_BYTES // MEGABYTE} MB.")
            for each in archive.infolist():
                rows = columns = 0
                # Reading also proves that no part is larger than it claims.
                part = archive.read(each)
                if each.filename == "content.xml":
                    _check_repeats(part, name)
                for place in _CELL_PLACE.finditer(part):
                    rows, columns = max(rows, int(place[2])), max(columns, column_number(place[1]))
                    check_size(rows, columns, name)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError):
        raise Refusal(f"Plik „{name}” nie jest arkuszem albo jest uszkodzony.") from None


def _check_repeats(part: bytes, name: str) -> None:
    """ODS says "this cell, a million times". Empty rows at the end are how every such file closes."""
    rows = columns = 0
    for row in part.split(b"<table:table-row")[1:]:
        rows += int(found[1]) if (found := _ROWS_REPEATED.search(row)) else 1
        if (last := row.rfind(b"office:value-type")) >= 0:
            filled = row[: row.find(b">", last)]
            repeats = sum(int(each) - 1 for each in _COLUMNS_REPEATED.findall(filled))
            columns = max(columns, filled.count(b"<table:table-cell") + repeats)
            check_size(rows, columns, name)
        if b"</table:table>" in row:
            rows = columns = 0


def column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + letter - 64
    return number
