"""The whole database in open formats: a ZIP with a CSV file for each table, and stored files beside them."""

import csv
import io
import zipfile
import zlib
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from zdroj.core.exchange import files

Tables = Iterable[tuple[str, list[str], Iterable[Sequence[object]]]]


def _cell(value: object) -> object:
    """An apostrophe keeps a spreadsheet from running a text. One that was there already is doubled."""
    return f"'{value}" if isinstance(value, str) and value.startswith(tuple("=+-@'\t\r")) else value


def write_archive(path: Path, tables: Tables, tick: Callable[[], None]) -> None:
    files.check_replaceable(path)
    with files.replacing(path) as temporary, zipfile.ZipFile(temporary, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, columns, rows in tables:
            beside: dict[str, bytes] = {}
            with io.TextIOWrapper(
                archive.open(f"{name}.csv", "w", force_zip64=True), "utf-8-sig", newline=""
            ) as text:
                writer = csv.writer(text)
                writer.writerow(columns)
                for row in rows:
                    tick()
                    cells = [_cell(value) for value in row]
                    for at, value in enumerate(row):
                        if isinstance(value, bytes):
                            is_xml = columns[at] == "xml"
                            cells[at] = member = f"{name}/{row[0]}.{'xml' if is_xml else 'json'}"
                            beside[member] = value if is_xml or not value else zlib.decompress(value)
                    writer.writerow(cells)
            for member, content in beside.items():
                archive.writestr(member, content)
