"""Tables of dBase, Clipper and FoxPro, in which programs for DOS kept their data."""

import struct
from pathlib import Path
from typing import Any

from dbfread import DBF, FieldParser

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.exchange import encodings, limits
from zdroj.core.exchange.sheets.cells import Broken, Cell, typed_cell

NAME_LENGTH = 10
_VERSIONS = frozenset(b"\x03\x04\x05\x30\x31\x32\x43\x63\x83\x8b\xcb\xf5\xfb")
_NULL_FLAGS = "0"
_AS_BYTES = "latin-1"


def is_dbf(content: bytes) -> bool:
    """By its version, the month of its last change, and the first field's name and type."""
    return (
        len(content) > 64
        and content[0] in _VERSIONS
        and content[2] <= 12
        and content[7] == content[42] == 0
        and content[43:44].isupper()
    )


def read_dbf(content: bytes, path: Path) -> list[list[Cell]]:
    """The fields' names, and then the records that aren't marked as deleted."""
    try:
        table = DBF(
            str(path),
            _AS_BYTES,
            ignorecase=False,
            parserclass=_Parser,
            recfactory=None,
            ignore_missing_memofile=True,
        )
        _check_whole(table, len(content), path.name)
        table.memofilename = _memo_file(path)
        kept = [at for at, field in enumerate(table.fields) if field.type != _NULL_FLAGS]
        rows = [[table.field_names[at] for at in kept], *([record[at][1] for at in kept] for record in table)]
    except (ValueError, OSError, struct.error):
        raise _damaged(path.name) from None
    texts = _decoded({value for row in rows for value in row if type(value) is str}, path.name)
    return [[_cell(value, texts) for value in row] for row in rows]


class _Parser(FieldParser):  # type: ignore[misc]
    """Marks what the library would read as empty, or stop at without saying where."""

    def parse(self, field: Any, data: bytes) -> object:
        shown = data.decode(_AS_BYTES).strip(" \0")
        if field.type in "NF" and set(shown) == {"*"}:
            return Broken(shown, "Zamiast liczby są gwiazdki: nie zmieściła się w polu starego programu.")
        if field.type == "M" and shown.strip("0") and not self.table.memofilename:
            return Broken(
                "…", "Treść tego pola jest w osobnym pliku DBT albo FPT. Skopiuj go obok pliku DBF."
            )
        if field.type in "NFDL" and not shown:
            return None
        try:
            return super().parse(field, data)
        except (ValueError, OverflowError):
            return Broken(shown or "?", f"Wartość „{shown}” jest uszkodzona.")


def _check_whole(table: DBF, size: int, name: str) -> None:
    header = table.header
    limits.check_size(header.numrecords, len(table.fields), name)
    if header.encryption_flag == 1:
        raise Refusal(f"Plik „{name}” jest zaszyfrowany. Wyeksportuj dane ze starego programu.")
    if header.recordlen != 1 + sum(field.length for field in table.fields):
        raise _damaged(name)
    present = max(size - header.headerlen, 0) // header.recordlen
    if present < header.numrecords:
        raise Refusal(f"Plik „{name}” jest urwany: ma {present} z {header.numrecords} wierszy.")
    # The library passes over a record with a damaged mark, and reads on past the declared count.
    if len(table) + len(table.deleted) != header.numrecords:
        raise _damaged(name)


def _memo_file(path: Path) -> str | None:
    """The library's own search takes brackets in a folder's name for a pattern."""
    beside = (path.with_suffix(suffix) for suffix in (".fpt", ".FPT", ".dbt", ".DBT"))
    return next((str(each) for each in beside if each.is_file()), None)


def _decoded(texts: set[str], name: str) -> dict[str, str]:
    """The letters tell the code page: the header's mark is mostly missing, and often wrong."""
    decoded = encodings.decode("\n".join(_one_line(text) for text in texts).encode(_AS_BYTES))
    if decoded is None:
        raise _damaged(name)
    return dict(zip(texts, decoded.split("\n"), strict=False))


def _one_line(text: str) -> str:
    # 8D 0A is where a memo's editor wrapped a line.
    return " " + text.replace("\x8d\n", " ").replace("\n", " ").replace("\0", " ")


def _cell(value: object, texts: dict[str, str]) -> Cell:
    if isinstance(value, Broken):
        return value
    if isinstance(value, bool):
        return "tak" if value else "nie"
    if value is None or isinstance(value, bytes):
        return ""
    return typed_cell(texts[value] if isinstance(value, str) else value)


def _damaged(name: str) -> Refusal:
    return Refusal(f"Plik „{name}” jest uszkodzony. Wyeksportuj go ponownie ze starego programu.")
