"""Opening the SQLite file, and its transactions."""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from sqlalchemy import Connection, NullPool, create_engine
from sqlalchemy.exc import DBAPIError

from zdroj.core.domain.common.errors import ChangedElsewhere, Damaged, Refusal
from zdroj.core.storage import migrate
from zdroj.core.storage.authors import user_name
from zdroj.core.storage.failures import explanation, failure

__all__ = ["Connection", "Database"]

WAIT_SECONDS = 30

_CHANGED = (
    "W tym czasie dane zmieniono w innym oknie, więc niczego nie zapisano. "
    "Sprawdź je albo zapisz jeszcze raz, by mimo to użyć swoich."
)
_expected: ContextVar[int | None] = ContextVar("expected", default=None)


class Database:
    """One file. Each transaction has its own connection, so any thread may start one."""

    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        self.takes_backups = True
        self._is_sound: bool | None = None
        self._revision: int | None = None
        self._outside_writes = 0
        self._engine = create_engine(
            "sqlite://", creator=lambda: self._connect(), poolclass=NullPool, hide_parameters=True
        )

    @classmethod
    def open(
        cls, path: Path, *, create: bool = False, before_upgrade: Callable[["Database"], object] | None = None
    ) -> "Database":
        """Check that the file is ours and bring it up to date. Somebody else's file is never written to."""
        database = cls(path)
        if not holds_data(path):
            if not create:
                raise Refusal(f"Nie ma bazy danych „{path}”. Sprawdź ścieżkę albo załóż nową bazę.")
            try:
                path.touch(0o600)
            except OSError:
                raise failure(sqlite3.SQLITE_CANTOPEN, path) from None
        with database.read() as connection:
            current = migrate.is_current(connection, path)
        if not current:
            if before_upgrade and holds_data(path):
                before_upgrade(database)
            with database.write() as connection:
                migrate.upgrade(connection)
        return database

    def _connect(self, patience: float | None = None) -> sqlite3.Connection:
        address = self.path.as_uri()
        if not address.startswith("file:///"):
            address = address.replace("file://", "file:////", 1)  # a Windows network path
        # mode=rw: a file that has vanished is an error, not a new empty database.
        connection = sqlite3.connect(
            f"{address}?mode=rw",
            timeout=WAIT_SECONDS if patience is None else patience,
            isolation_level=None,
            uri=True,
        )
        try:
            connection.execute("PRAGMA foreign_keys = ON")
            # With the rollback journal the one file is the whole database; EXTRA survives a power cut.
            connection.execute("PRAGMA synchronous = EXTRA")
            connection.execute("PRAGMA cache_size = -65536")  # KiB: a customer's rows lie all over the file
            connection.execute("PRAGMA secure_delete = ON")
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
        if not dry_run:
            self.verify()
        with self._transaction("BEGIN IMMEDIATE") as connection:
            ask = connection.exec_driver_sql
            revision = ask("PRAGMA user_version").scalar_one()
            if _expected.get() not in (None, self._count_outside_writes(revision)):
                raise ChangedElsewhere(_CHANGED)
            last_change = ask("SELECT coalesce(max(id), 0) FROM changes").scalar_one() if revision else None
            yield connection
            if not dry_run:
                if last_change is not None:
                    ask("UPDATE changes SET who = ? WHERE id > ?", (user_name(), last_change))
                if not revision or ask("SELECT total_changes()").scalar_one():
                    ask(f"PRAGMA user_version = {(revision := revision + 1)}")
                # Before the commit lets another of our threads in.
                before, self._revision = self._revision, revision
                try:
                    connection.commit()
                except BaseException:
                    self._revision = before
                    raise

    def _count_outside_writes(self, revision: int) -> int:
        """Every commit raises the file's `user_version`, so one that isn't ours shows."""
        self._outside_writes += self._revision not in (None, revision)
        self._revision = revision
        return self._outside_writes

    def outside_writes(self) -> int:
        """A count that grows when another process has written. It never waits for a lock."""
        with suppress(sqlite3.Error), closing(self._connect(patience=0)) as connection:
            connection.execute("BEGIN IMMEDIATE")
            self._count_outside_writes(connection.execute("PRAGMA user_version").fetchone()[0])
        return self._outside_writes

    def verify(self, *, again: bool = False) -> None:
        """SQLite's own check: a quick one before the first write, or the full one `again`."""
        if self._is_sound is None or again:
            with self.read() as connection:
                check = "integrity_check" if again else "quick_check"
                self._is_sound = connection.exec_driver_sql(f"PRAGMA {check}(1)").scalar() == "ok"
        if not self._is_sound:
            raise failure(sqlite3.SQLITE_CORRUPT, self.path)

    def copy_to(self, target: "Database") -> None:
        """One consistent state, in one transaction of the target's."""
        with target._explained(), closing(self._connect()) as source, closing(target._connect()) as copy:
            source.execute("BEGIN")
            source.execute("SELECT count(*) FROM sqlite_master")
            # The backup call would wait for ever for a busy target.
            copy.executescript("BEGIN EXCLUSIVE; ROLLBACK")
            source.backup(copy)

    @contextmanager
    def _transaction(self, begin: str) -> Iterator[Connection]:
        with self._explained(), self._engine.connect() as connection:
            connection.exec_driver_sql(begin)
            yield connection

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (DBAPIError, sqlite3.Error) as error:
            if (refusal := explanation(error, self.path)) is None:
                raise
            if isinstance(refusal, Damaged):
                self._is_sound = False
            raise refusal from error


@contextmanager
def expecting(outside_writes: int) -> Iterator[None]:
    """Inside, a write is refused if `Database.outside_writes` has grown past that count."""
    token = _expected.set(outside_writes)
    try:
        yield
    finally:
        _expected.reset(token)


def holds_data(path: Path) -> bool:
    return path.exists() and (path.is_dir() or path.stat().st_size > 0)
