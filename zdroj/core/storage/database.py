"""Opening the SQLite file, and its transactions."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import Connection, NullPool, create_engine
from sqlalchemy.exc import DBAPIError

from zdroj.core.domain.errors import Refusal
from zdroj.core.storage import migrate

__all__ = ["Connection", "Database"]

WAIT_SECONDS = 30

_CAUSES = {
    sqlite3.SQLITE_NOTADB: "Plik „{}” nie jest bazą danych programu Zdrój. Wskaż inny plik.",
    sqlite3.SQLITE_CORRUPT: "Baza danych „{}” jest uszkodzona. Odtwórz ją z kopii zapasowej.",
    sqlite3.SQLITE_CANTOPEN: "Nie można otworzyć bazy „{}”. Sprawdź, czy folder istnieje i pozwala na zapis.",
    sqlite3.SQLITE_READONLY: "Baza „{}” jest tylko do odczytu, więc niczego nie zapisano.",
    sqlite3.SQLITE_BUSY: "Z bazy „{}” korzysta teraz inne okno lub polecenie. Spróbuj za chwilę.",
    sqlite3.SQLITE_FULL: "Na dysku z bazą „{}” zabrakło miejsca, więc niczego nie zapisano.",
    sqlite3.SQLITE_IOERR: "Błąd dysku przy korzystaniu z bazy „{}”. Niczego nie zapisano.",
}


class Database:
    """One file. Each transaction has its own connection, so any thread may start one."""

    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        self._engine = create_engine(
            "sqlite://", creator=self._connect, poolclass=NullPool, hide_parameters=True
        )

    @classmethod
    def open(cls, path: Path, *, create: bool = False) -> "Database":
        """Check that the file is ours and bring it up to date. Somebody else's file is never written to."""
        database = cls(path)
        if not holds_data(path):
            if not create:
                raise Refusal(f"Nie ma bazy danych „{path}”. Sprawdź ścieżkę albo załóż nową bazę.")
            try:
                path.touch()
            except OSError:
                raise Refusal(_CAUSES[sqlite3.SQLITE_CANTOPEN].format(path)) from None
        with database.read() as connection:
            current = migrate.is_current(connection, path)
        if not current:
            with database.write() as connection:
                migrate.upgrade(connection)
        return database

    def _connect(self) -> sqlite3.Connection:
        address = self.path.as_uri()
        if not address.startswith("file:///"):
            address = address.replace("file://", "file:////", 1)  # a Windows network path
        # mode=rw: a file that has vanished is an error, not a new empty database.
        connection = sqlite3.connect(
            f"{address}?mode=rw", timeout=WAIT_SECONDS, isolation_level=None, uri=True
        )
        try:
            connection.execute("PRAGMA foreign_keys = ON")
            # With the rollback journal the one file is the whole database; EXTRA survives a power cut.
            connection.execute("PRAGMA synchronous = EXTRA")
        except sqlite3.Error:
            connection.close()
            raise
        return connection

    @contextmanager
    def read(self) -> Iterator[Connection]:
        with self._transaction("BEGIN") as connection:
            yield connection

    @contextmanager
    def write(self, *, dry_run: bool = False) -> Iterator[Connection]:
        """Takes the write lock at once, so what it reads stays true until it commits."""
        with self._transaction("BEGIN IMMEDIATE") as connection:
            yield connection
            if not dry_run:
                connection.commit()

    @contextmanager
    def _transaction(self, begin: str) -> Iterator[Connection]:
        try:
            with self._engine.connect() as connection:
                connection.exec_driver_sql(begin)
                yield connection
        except DBAPIError as error:
            cause = _CAUSES.get(getattr(error.orig, "sqlite_errorcode", 0) & 0xFF)
            if cause is None:
                raise
            raise Refusal(cause.format(self.path)) from error


def holds_data(path: Path) -> bool:
    return path.exists() and (path.is_dir() or path.stat().st_size > 0)
