"""The reader's sheets: on paper for a pen, or as a workbook that imports back as readings."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.money import rounded
from zdroj.core.domain.common.periods import Span
from zdroj.core.domain.register.calls import Call
from zdroj.core.exchange.sheets.readings_sheet import DAY, METER, VALUE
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
    calls: Sequence[Call] | None = None,
    day: date | None = None,
) -> Report:
    """`rows` are in route order. Readings already taken are filled in, so that nobody calls twice.

    With `calls`, as of `day`, the sheet is also for taking money at the door.
    """
    readers = {route.name: route.reader for route in routes}
    columns = _COLUMNS if calls is None else (*_COLUMNS, *_COLLECTING)
    by_route: dict[str, list[Row]] = {}
    for route, cells in (
        ((e.place.route, _row(e)) for e in rows) if calls is None else _with_calls(rows, calls)
    ):
        by_route.setdefault(route, []).append(cells)
    tables = []
    for route, on_route in by_route.items():
        title = f"Trasa {route}" if route else "Bez trasy"
        if readers.get(route):
            title += f" (inkasent: {readers[route]})"
        tables.append(Table(title, columns, on_route, fill_in=True))
    if len(periods := {row.period for row in rows}) == 1:
        period = periods.pop() or period
    notes = (
        []
        if calls is None
        else [f"Saldo z odsetkami{f' na {polish.day(day)}' if day else ''}. Minus oznacza nadpłatę."]
    )
    return Report(f"Arkusz odczytów: {polish.period(period)}", tables, notes, is_sample)


def _with_calls(rows: Sequence[RoundRow], calls: Sequence[Call]) -> Iterator[tuple[str, Row]]:
    """A balance stands once, so that nobody is asked twice. Debtors with no meter to read come last."""
    waiting = {call.customer.id: call for call in calls if call.to_collect}
    for row in rows:
        call = waiting.pop(row.customer_id, None)
        yield row.place.route, (*_row(row), call.to_collect if call else None, None, None)
    for call in waiting.values():
        if call.to_collect > 0:
            who = call.place.full_address, call.customer.party.name, None, "bez odczytu"
            yield call.place.route, (*who, None, None, None, None, call.to_collect, None, None)


def _row(row: RoundRow) -> Row:
    taken = row.current if row.current and not row.current.is_estimate else None
    return (
        f"{row.place.full_address} ({row.hint})" if row.hint else row.place.full_address,
        row.customer_name,
        row.meter_number,
        row.kind.label,
        row.previous.value,
        None if row.usual is None else rounded(row.usual, 0),
        taken.on if taken else None,
        taken.value if taken else None,
    )
