"""The triggers that keep documents and entries as they are."""

from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import Connection


@contextmanager
def unguarded(connection: Connection, *names: str) -> Iterator[None]:
    """Lifts those triggers, for anonymising and for merging customers. A rollback restores them too."""
    ask = connection.exec_driver_sql
    triggers = [ask("SELECT sql FROM sqlite_master WHERE name = ?", (name,)).scalar_one() for name in names]
    for name in names:
        ask(f"DROP TRIGGER {name}")
    yield
    for trigger in triggers:
        ask(trigger)
