"""The reader's sheets: on paper for a pen, or as a workbook that imports back as readings."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import groupby

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.money import rounded
from zdroj.core.domain.common.periods import Span
from zdroj.core.exchange.readings_sheet import DAY, METER, VALUE
from zdroj.core.services.register.rounds import RoundRow
from zdroj.core.services.register.routes import Route
from zdroj.reports.common.table import Column, Kind, Report, Row, Table

_COLUMNS = (
    Column("Adres", width=21),
    Column("Odbiorca", width=22),
    Column(METER.title, width=13),
    Column("Rodzaj", width=12),
    Column("Poprzedni stan", Kind.NUMBER, 11),
    Column("Zwykle (m³)", Kind.NUMBER, 8),
    Column(DAY.title, Kind.DATE, 13),
    Column(VALUE.title, Kind.NUMBER, 15),
)
_COLLECTING = (
    Column("Saldo", Kind.AMOUNT, 10),
    Column("Pobrano", Kind.AMOUNT, 11),
    Column("Nr kwitu", width=10),
)


def route_title(name: str) -> str:
    return name or "Bez trasy"


def routes_text(names: Sequence[str], most: int = 12) -> str:
    return polish.some_of([name or "bez trasy" for name in names], most).removesuffix(".")


def route_sheets(
    period: Span,
    rows: Sequence[RoundRow],
    routes: Iterable[Route],
    is_sample: bool,
    to_collect: Mapping[int, Decimal] | None = None,
) -> Report:
    """`rows` are in route order. Readings already taken are filled in, so that nobody calls twice.

    With `to_collect`, by customer, the sheet is also for taking money at the door.
    """
    unlisted = dict(to_collect or {})
    readers = {route.name: route.reader for route in routes}
    tables = []
    for route, on_route in groupby(rows, lambda row: row.place.route):
        title = f"Trasa {route}" if route else "Bez trasy"
        if readers.get(route):
            title += f" (inkasent: {readers[route]})"
        if to_collect is None:
            tables.append(Table(title, _COLUMNS, [_row(row) for row in on_route], fill_in=True))
        else:
            # A balance stands once, at the customer's first meter, so that nobody is asked twice.
            cells = [
                (*_row(row), unlisted.pop(row.customer_id, None) or None, None, None) for row in on_route
            ]
            tables.append(Table(title, (*_COLUMNS, *_COLLECTING), cells, fill_in=True))
    if len(periods := {row.period for row in rows}) == 1:
        period = periods.pop() or period
    notes = [] if to_collect is None else ["Saldo jest z odsetkami na dzień wydruku. Minus oznacza nadpłatę."]
    return Report(f"Arkusz odczytów: {polish.period(period)}", tables, notes, is_sample)


def _row(row: RoundRow) -> Row:
    taken = row.current if row.current and not row.current.is_estimate else None
    return (
        row.place.full_address,
        row.customer_name,
        row.meter_number,
        row.kind.label,
        row.previous.value,
        None if row.usual is None else rounded(row.usual, 0),
        taken.on if taken else None,
        taken.value if taken else None,
    )
