"""Writing, changing and removing notes."""

from zdroj.core.domain.register.notes import Note
from zdroj.core.storage.database import Database
from zdroj.core.storage.register import notes as store


def save_note(db: Database, note: Note) -> None:
    """One without an id is added."""
    with db.write() as connection:
        store.save(connection, note.checked())


def remove_note(db: Database, note_id: int) -> None:
    with db.write() as connection:
        store.remove(connection, note_id)


def all_notes(db: Database) -> list[Note]:
    """The newest first."""
    with db.read() as connection:
        return store.load_all(connection)
