"""Listing and reading issued documents, and recording that they were printed."""

from collections.abc import Iterator, Sequence
from datetime import date

from zdroj.core.domain.errors import Refusal
from zdroj.core.domain.invoice import Invoice
from zdroj.core.domain.periods import Span
from zdroj.core.storage import invoices as store
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.invoices import Heading
from zdroj.core.storage.rows import chunks

__all__ = ["Heading"]


def read_period(connection: Connection, period: Span) -> list[Heading]:
    ending = store.ending_in(connection, period)
    was_run = any(heading.from_run and heading.period == period for heading in ending)
    return [
        heading
        for heading in ending
        if not heading.from_run
        or (heading.period == period if was_run else heading.period.first >= period.first)
    ]


def of_period(db: Database, period: Span) -> list[Heading]:
    """The period's run with its corrections, and the documents outside any run that end in it.

    For a period that was not itself run, such as a quarter of monthly bills, the runs inside it.
    """
    with db.read() as connection:
        return read_period(connection, period)


def find_heading(connection: Connection, number: str) -> Heading:
    heading = store.by_number(connection, "".join(number.split()).upper())
    if heading is None:
        raise Refusal(f"Nie ma faktury o numerze „{number}”.", "number")
    return heading


def get_heading(db: Database, number: str) -> Heading:
    with db.read() as connection:
        return find_heading(connection, number)


def heading_of(db: Database, invoice_id: int) -> Heading:
    with db.read() as connection:
        return store.headings(connection, [invoice_id])[0]


def get_invoice(db: Database, invoice_id: int) -> Invoice:
    with db.read() as connection:
        return store.documents(connection, [invoice_id])[0]


def each_invoice(db: Database, ids: Sequence[int]) -> Iterator[Invoice]:
    """A few in memory at a time, and no lock held between them: they never change."""
    for chunk in chunks(ids, 100):
        with db.read() as connection:
            documents = store.documents(connection, chunk)
        yield from documents


def mark_printed(db: Database, ids: Sequence[int], today: date, *, duplicate: bool = False) -> None:
    with db.write() as connection:
        store.add_printouts(connection, ids, today, duplicate=duplicate)
