"""What the reports share."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.periods import Span, is_calendar
from zdroj.core.domain.reporting.figure_sources import Accounts, FigureSource, Lines
from zdroj.core.services.reporting.quarter_figures import QuarterFigures
from zdroj.reports.common.table import Column, Kind, Report, Table

SIGNED_BY = ("sporządził(a)", "skarbnik", "zatwierdził(a)")


class Noun(NamedTuple):
    """What a report calls its days, in the cases that it needs."""

    it: str
    of: str
    within: str
    before: str


def noun_for(books: QuarterFigures) -> Noun:
    if is_calendar(books.quarter, 3):
        return Noun("kwartał", "kwartału", "kwartale", "kwartałem")
    return Noun("okres", "okresu", "okresie", "okresem")


def entity_of(books: QuarterFigures) -> str:
    seller = books.office.operator
    return f"{seller.unit.name} ({seller.party.name})" if seller.unit else seller.party.name


def report_of(books: QuarterFigures, name: str, tables: Sequence[Table], *notes: str) -> Report:
    seller = books.office.operator.party
    title = f"{name}: {polish.period(books.quarter)}"
    notes = (f"{entity_of(books)}, NIP {seller.nip}", *notes)
    return Report(title, tables, notes, books.office.is_demo, entity=entity_of(books))


def unconfirmed(books: QuarterFigures) -> list[str]:
    codes = books.bookkeeping.on(books.quarter.last)
    note = f"Klasyfikację od {polish.day(codes.since)} zaproponował program. Skarbnik musi ją potwierdzić."
    return [] if codes.is_confirmed else [note]


def opening(table: Table, lines: Iterable[Lines]) -> Table:
    return replace(table, drills=[FigureSource(each) for each in lines])


def amounts(*titles: str) -> list[Column]:
    return [Column(title, Kind.AMOUNT) for title in titles]


def volumes(*titles: str) -> list[Column]:
    return [Column(title, Kind.QUANTITY) for title in titles]


def accounts_with(figure: str, days: Span, sector: str | None = None) -> FigureSource:
    return FigureSource(accounts=Accounts(figure, days, sector))
