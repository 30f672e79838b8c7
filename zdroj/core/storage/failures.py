"""SQLite's failures, explained to the clerk."""

import sqlite3
from pathlib import Path

from zdroj.core.domain.common.errors import Damaged, Refusal

_CAUSES = {
    sqlite3.SQLITE_NOTADB: "Plik „{}” nie jest bazą danych programu Zdrój. Wskaż inny plik.",
    sqlite3.SQLITE_CORRUPT: "Baza danych „{}” jest uszkodzona. Odtwórz ją z kopii zapasowej.",
    sqlite3.SQLITE_CANTOPEN: "Nie można otworzyć bazy „{}”. Sprawdź, czy folder istnieje i pozwala na zapis.",
    sqlite3.SQLITE_READONLY: "Baza „{}” jest tylko do odczytu, więc niczego nie zapisano.",
    sqlite3.SQLITE_BUSY: "Z bazy „{}” korzysta teraz inne okno lub polecenie. Spróbuj za chwilę.",
    sqlite3.SQLITE_FULL: "Na dysku z bazą „{}” zabrakło miejsca, więc niczego nie zapisano.",
    sqlite3.SQLITE_IOERR: "Błąd dysku albo brak miejsca przy bazie „{}”. Niczego nie zapisano.",
}


def failure(code: int, path: Path) -> Refusal:
    is_damage = code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
    return (Damaged if is_damage else Refusal)(_CAUSES[code].format(path))


def explanation(error: Exception, path: Path) -> Refusal | None:
    """None for a fault of the program's own."""
    code = getattr(getattr(error, "orig", error), "sqlite_errorcode", 0) & 0xFF
    return failure(code, path) if code in _CAUSES else None
