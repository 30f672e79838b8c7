"""What the quarter's reports share."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.periods import Span
from zdroj.core.domain.reporting.figure_sources import Accounts, FigureSource, Lines
from zdroj.core.services.reporting.quarter_figures import QuarterFigures
from zdroj.reports.common.table import Column, Kind, Report, Table

SIGNED_BY = ("sporządził(a)", "skarbnik", "zatwierdził(a)")


def report_of(books: QuarterFigures, name: str, tables: Sequence[Table], *notes: str) -> Report:
    seller = books.office.operator.party
    title = f"{name}: {polish.period(books.quarter)}"
    return Report(title, tables, [f"{seller.name}, NIP {seller.nip}", *notes], books.office.is_demo)


def opening(table: Table, lines: Iterable[Lines]) -> Table:
    return replace(table, drills=[FigureSource(each) for each in lines])


def amounts(*titles: str) -> list[Column]:
    return [Column(title, Kind.AMOUNT) for title in titles]


def volumes(*titles: str) -> list[Column]:
    return [Column(title, Kind.QUANTITY) for title in titles]


def accounts_with(figure: str, days: Span, sector: str | None = None) -> FigureSource:
    return FigureSource(accounts=Accounts(figure, days, sector))
