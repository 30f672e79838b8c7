"""The office's pattern of numbers, and where a year's numbers begin."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date

from zdroj.core.domain.common.errors import Refusal, blaming
from zdroj.core.domain.common.periods import FIRST_YEAR, LAST_YEAR
from zdroj.core.domain.office.numbering import (
    MOST_SEQUENCE,
    Start,
    checked_series,
    highest_in,
    number_in,
    pattern_of,
)
from zdroj.core.services.office.office import read_office
from zdroj.core.storage import office as store
from zdroj.core.storage.billing import invoices as invoice_store
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.receivables import ledger


@dataclass(frozen=True, slots=True)
class Numbering:
    pattern: str
    year: int
    next: int
    taken_elsewhere: int = 0
    """The highest number in that pattern and year among the invoices taken over."""

    def first_number(self, today: date) -> str:
        return number_in(self.pattern, self.next, date(self.year, today.month, 1))

    @property
    def would_repeat(self) -> bool:
        return self.next <= self.taken_elsewhere


def last_given(connection: Connection, series: str, year: int) -> int:
    """Here, or by another program."""
    starts = (each.sequence for each in store.numbering_starts(connection) if each[:2] == (series, year))
    return max(invoice_store.last_sequence(connection, series, year), max(starts, default=1) - 1)


def taken_elsewhere(connection: Connection, series: str, year: int) -> int:
    unpaid = [each.number for each in ledger.old_invoices(connection)]
    return highest_in(series, year, [*unpaid, *(store.setting(connection, "old_numbers", list[str]) or ())])


def note_old_numbers(connection: Connection, numbers: Iterable[str]) -> None:
    """Of another program's invoices that aren't taken over. They replace those noted before."""
    store.put_setting(connection, "old_numbers", [number for number in numbers if number])


def read_numbering(connection: Connection, year: int, *, corrections: bool = False) -> Numbering:
    settings = read_office(connection).settings
    series = settings.correction_series if corrections else settings.invoice_series
    return Numbering(
        pattern_of(series),
        year,
        last_given(connection, series, year) + 1,
        taken_elsewhere(connection, series, year),
    )


def get_numbering(db: Database, year: int, *, corrections: bool = False) -> Numbering:
    with db.read() as connection:
        return read_numbering(connection, year, corrections=corrections)


def set_numbering(
    db: Database, pattern: str, year: int, next_: int, *, corrections: bool = False
) -> Numbering:
    """Other years begin at 1. A start can be changed until a document has been given it."""
    with db.write() as connection:
        settings, series = read_office(connection).settings, checked_series(pattern, "pattern")
        changed = (
            replace(settings, correction_series=series)
            if corrections
            else replace(settings, invoice_series=series)
        )
        store.put_setting(connection, "settings", changed.checked())
        _store_start(connection, Start(series, year, next_), "next")
        return read_numbering(connection, year, corrections=corrections)


def set_both(
    db: Database, year: int, invoices: tuple[str, int], corrections: tuple[str, int], notes: str = ""
) -> None:
    """Each as its pattern and its next number."""
    one, other = checked_series(invoices[0], "pattern"), checked_series(corrections[0], "correction_pattern")
    with db.write() as connection:
        known = read_office(connection).settings
        own = checked_series(notes or known.note_series, "note_series")
        with blaming("correction_pattern"):
            changed = replace(known, invoice_series=one, correction_series=other, note_series=own)
            store.put_setting(connection, "settings", changed.checked())
        _store_start(connection, Start(one, year, invoices[1]), "next")
        _store_start(connection, Start(other, year, corrections[1]), "correction_next")


def _store_start(connection: Connection, start: Start, field: str) -> None:
    series, year, sequence = start
    if not FIRST_YEAR <= year <= LAST_YEAR:
        raise Refusal(f"Rok musi być z zakresu {FIRST_YEAR}–{LAST_YEAR}.", "year")
    if not 1 <= sequence <= MOST_SEQUENCE:
        raise Refusal("Następny numer to liczba od 1 do 9 999 999.", field)
    given = highest_in(series, year, invoice_store.numbers_in(connection, year))
    if sequence <= (last := max(given, taken_elsewhere(connection, series, year))):
        whose = "wystawiono już w tym programie" if last == given else "ma faktura ze starego programu"
        raise Refusal(f"Numer {last} z roku {year} {whose}. Następny musi być wyższy.", field)
    used = [
        each for each in store.numbering_starts(connection) if each[:2] != start[:2] or each.sequence <= given
    ]
    store.put_setting(connection, "numbering", [*used, start])
