"""Notes on customers and points."""

from collections.abc import Sequence

from sqlalchemy import ColumnElement, Connection, delete, select, true, update

from zdroj.core.domain.common.text import fold
from zdroj.core.domain.register.notes import Note
from zdroj.core.storage.rows import add_row
from zdroj.core.storage.schema import notes


def _load(connection: Connection, condition: ColumnElement[bool]) -> list[Note]:
    query = select(notes).where(condition).order_by(notes.c.noted_on.desc(), notes.c.id.desc())
    return [
        Note(row.customer_id, row.noted_on, row.text, row.point_id, row.for_reader, row.id)
        for row in connection.execute(query)
    ]


def load_all(connection: Connection) -> list[Note]:
    """The newest first."""
    return _load(connection, true())


def about(connection: Connection, customer_id: int, point_ids: Sequence[int] = ()) -> list[Note]:
    return _load(connection, (notes.c.customer_id == customer_id) | notes.c.point_id.in_(point_ids))


def hints(connection: Connection) -> dict[int, str]:
    """For the reader, by point."""
    found: dict[int, list[str]] = {}
    for note in _load(connection, notes.c.for_reader):
        found.setdefault(note.point_id or 0, []).append(note.text)
    return {point_id: "; ".join(texts) for point_id, texts in found.items()}


def save(connection: Connection, note: Note) -> None:
    values = {
        "customer_id": note.customer_id,
        "point_id": note.point_id,
        "noted_on": note.on,
        "text": note.text,
        "for_reader": note.for_reader,
        "search_key": fold(note.text),
    }
    if note.id:
        connection.execute(update(notes).where(notes.c.id == note.id).values(values))
    else:
        add_row(connection, notes, **values)


def remove(connection: Connection, note_id: int) -> None:
    connection.execute(delete(notes).where(notes.c.id == note_id))
