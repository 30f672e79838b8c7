"""What the clerk has taught about banks' columns, as a file for another gmina."""

from pathlib import Path

import msgspec

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.text import bare
from zdroj.core.exchange import encodings, files
from zdroj.core.exchange.bank.sheet import LAYOUT
from zdroj.core.exchange.sheets.layouts import IGNORED
from zdroj.core.storage.database import Database
from zdroj.core.storage.office import put_setting, setting

_KEY = f"columns.{LAYOUT.name}"


class _File(msgspec.Struct):
    bank_columns: dict[str, str]
    """From a header to a column's title. It holds nothing of any operation."""


def save_layouts(db: Database, path: Path) -> None:
    with db.read() as connection:
        if not (columns := setting(connection, _KEY, dict[str, str])):
            raise Refusal("Program nie uczył się jeszcze żadnego układu kolumn.")
    files.write_bytes(path, msgspec.json.format(msgspec.json.encode(_File(columns))))


def load_layouts(db: Database, path: Path) -> None:
    try:
        columns = msgspec.json.decode(encodings.decode(files.read_bytes(path)) or "", type=_File).bank_columns
    except (msgspec.DecodeError, RecursionError):
        raise Refusal(f"Plik „{path.name}” nie jest układem kolumn zapisanym przez ten program.") from None
    if unknown := set(columns.values()) - {IGNORED, *(column.title for column in LAYOUT.columns)}:
        raise Refusal(f"Ta wersja programu nie zna kolumny „{min(unknown)[:60]}”.")
    with db.write() as connection:
        known = setting(connection, _KEY, dict[str, str]) or {}
        put_setting(connection, _KEY, known | {bare(header): title for header, title in columns.items()})
