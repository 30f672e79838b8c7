"""A sheet's table: finding its header, naming its columns, and collecting the faults of its rows."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Literal

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import checked_number
from zdroj.core.domain.common.periods import checked_day
from zdroj.core.domain.common.text import bare, fold
from zdroj.core.exchange import spellings
from zdroj.core.exchange.cells import Broken, Cell
from zdroj.core.exchange.grids import Grid, read_grids
from zdroj.core.exchange.layouts import (
    IGNORED,
    Choices,
    Column,
    Fault,
    FaultySheet,
    Header,
    Layout,
    UnclearColumns,
)
from zdroj.core.exchange.spellings import AmbiguousDate, AmbiguousNumber, DateOrder

HEADER_WITHIN = 30
_NOTHING = frozenset({"", "-", "--", "–", "—", "brak", "b/d", "b.d.", "n/d", "n/a", "null"})
_YES, _NO = {"tak", "t", "x", "1", "prawda", "true"}, {"nie", "n", "0", "falsz", "false"}
_UNIT = re.compile(r"[(\[].*[)\]]|m3|zl|pln|-")
_TOTAL = re.compile(r"(razem|suma|ogolem|lacznie|total|podsumowanie)\b")


class Row:
    """Its readers return None for a cell that is empty or faulty, and note the fault."""

    def __init__(self, sheet: "Sheet", name: str, number: int, cells: dict[Column, Cell]) -> None:
        self._sheet, self._name, self.number, self.cells = sheet, name, number, cells
        self.is_faulty = False

    def fault(
        self, column: Column | None, cause: str, doubt: Literal["decimal", "dates"] | None = None
    ) -> None:
        self.is_faulty = True
        self._sheet.faults.append(
            Fault(self._name, self.number, column.title if column else "", cause, doubt)
        )

    @contextmanager
    def checking(self, column: Column) -> Iterator[None]:
        try:
            yield
        except AmbiguousNumber as refusal:
            self.fault(column, str(refusal), "decimal")
        except AmbiguousDate as refusal:
            self.fault(column, str(refusal), "dates")
        except Refusal as refusal:
            self.fault(column, str(refusal))

    def has(self, column: Column) -> bool:
        return self.raw(column).casefold() not in _NOTHING

    def raw(self, column: Column) -> str:
        return cell_text(self.cells.get(column, ""))

    def need(self, column: Column, why: str = "To pole nie może być puste.") -> bool:
        if not self.has(column):
            self.fault(column, why)
        return self.has(column)

    def text(self, column: Column, check: Callable[[str], str]) -> str:
        """Empty for a cell that is empty or faulty."""
        if not self.has(column):
            return ""
        text = self.raw(column)
        with self.checking(column):
            if re.fullmatch(r"\d([.,]\d+)?[eE]\+\d+", text):
                raise Refusal(
                    f"Arkusz zepsuł tę wartość („{text}”). Ustaw kolumnie format „Tekst” i wpisz ją znowu."
                )
            if "\ufffd" in text:
                raise Refusal(f"W „{text}” przepadły polskie litery. Zapisz plik ponownie z oryginału.")
            return check(re.sub(r"^(\d+)[.,]00?$", r"\1", text))
        return ""

    def flag(self, column: Column) -> bool:
        """Empty means no."""
        answer = bare(self.raw(column)) if self.has(column) else "nie"
        if answer not in _YES | _NO:
            self.fault(column, f"Wpisz „tak” albo „nie”, a nie „{self.raw(column)}”.")
        return answer in _YES

    def number_in(self, column: Column, places: int, *, signed: bool = False) -> Decimal | None:
        if self.has(column):
            cell = self.cells[column]
            with self.checking(column):
                if not isinstance(cell, Decimal):
                    cell = spellings.parse_number(self.raw(column), *self._sheet.number_marks)
                return checked_number(cell, places, signed=signed)
        return None

    def day(
        self, column: Column, parse: Callable[[str, DateOrder | None], date] = spellings.parse_date
    ) -> date | None:
        if self.has(column):
            cell = self.cells[column]
            with self.checking(column):
                return (
                    checked_day(cell)
                    if isinstance(cell, date)
                    else parse(self.raw(column), self._sheet.date_order)
                )
        return None


def cell_text(cell: Cell) -> str:
    if isinstance(cell, date):
        return polish.day(cell)
    return f"{cell:f}".replace(".", ",") if isinstance(cell, Decimal) else cell


@dataclass(frozen=True, slots=True)
class _Table:
    grid: Grid
    header_row: int
    headers: list[Header]

    @property
    def titles(self) -> list[str]:
        return [header.column for header in self.headers if header.column]

    @property
    def likeness(self) -> tuple[int, int]:
        return len(set(self.titles)), sum(any(map(str.isalpha, header.text)) for header in self.headers)

    def with_far_examples(self) -> "_Table":
        """A column without a header is known only by what it holds, however far down."""
        below = self.grid.rows[self.header_row + 1 :]
        headers = [
            h if h.text else replace(h, example=_example(below, at)) for at, h in enumerate(self.headers)
        ]
        return replace(self, headers=headers)


def _example(rows: list[list[Cell]], at: int) -> str:
    return next((cell_text(row[at]) for row in rows if at < len(row) and row[at] != ""), "")


class Sheet:
    """The data rows of a file. Every worksheet with the needed columns counts."""

    def __init__(self, path: Path, layout: Layout, choices: Choices) -> None:
        self._columns = {column.title: column for column in layout.columns}
        self._titles = {bare(header): IGNORED for header in ("Lp", "Uwagi", "", *layout.passed_over)}
        self._titles |= {bare(name): c.title for c in layout.columns for name in (c.title, *c.aliases)}
        self._titles |= {bare(header): title for header, title in choices.columns.items()}
        names = [*choices.columns, *(name for c in layout.columns for name in (c.title, *c.aliases))]
        self._ranks = [bare(name) for name in names] if layout.first_name_wins else []
        self.faults: list[Fault] = []
        self.rows: list[Row] = []
        tables = self._choose([table for grid in read_grids(path) if (table := self._find_table(grid))], path)
        self.headers = list({h.caption: h for table in tables for h in table.headers}.values())
        for table in tables:
            self._read_rows(table, table.grid.name if len(tables) > 1 else "")
        self.date_order = choices.dates or spellings.date_order(self._texts("date"))
        self.number_marks = spellings.number_marks(self._texts("number"))
        if choices.decimal:
            self.number_marks = (choices.decimal.sign, ",.".replace(choices.decimal.sign, ""))

    def refuse_if_faulty(self) -> None:
        if self.faults:
            raise FaultySheet(self.faults, self.headers)

    def _texts(self, kind: str) -> set[str]:
        return {c for row in self.rows for k, c in row.cells.items() if k.kind == kind and isinstance(c, str)}

    def _title_for(self, header: str, limit: int | None) -> str | None:
        names = [bare(header), bare(re.sub(r"[(\[].*?[)\]]", "", header))]
        if len(header) == limit:
            names += sorted((name for name in self._titles if name.startswith(names[0])), key=len)
        return next((self._titles[name] for name in names if name in self._titles), None)

    def _find_table(self, grid: Grid) -> _Table | None:
        candidates = []
        for index, row in enumerate(grid.rows[:HEADER_WITHIN]):
            below = grid.rows[index + 1 : index + 1 + HEADER_WITHIN]
            headers = [
                Header(
                    cell_text(cell),
                    self._title_for(cell_text(cell), grid.header_limit),
                    _example(below, at),
                )
                for at, cell in enumerate(row)
            ]
            if any(header.text for header in headers):
                candidates.append(_Table(grid, index, self._without_rivals(headers)))
        return max(candidates, key=lambda table: table.likeness, default=None)

    def _without_rivals(self, headers: list[Header]) -> list[Header]:
        if not self._ranks:
            return headers

        def rank(header: Header) -> int:
            return self._ranks.index(key) if (key := bare(header.text)) in self._ranks else len(self._ranks)

        best = {header.column: header for header in sorted(headers, key=rank)[::-1]}
        return [h if not h.column or best[h.column] is h else replace(h, column=IGNORED) for h in headers]

    def _missing(self, table: _Table) -> list[str]:
        return [c.title for c in self._columns.values() if c.required and c.title not in table.titles]

    def _choose(self, tables: list[_Table], path: Path) -> list[_Table]:
        if not tables:
            raise Refusal(f"Plik „{path.name}” jest pusty.")
        best = max(tables, key=lambda table: table.likeness)
        if missing := self._missing(best):
            names = ", ".join(f"„{title}”" for title in missing)
            found = ", ".join(f"„{header.text[:40]}”" for header in best.headers[:20] if header.text)
            noun = "kolumny" if len(missing) == 1 else "kolumn"
            raise UnclearColumns(
                f"W arkuszu brakuje {noun} {names}. Znalezione nagłówki: {found}.", best.headers
            )
        chosen = [table for table in tables if not self._missing(table)] if best.grid.name else [best]
        for table in chosen:
            for title in table.titles:
                if table.titles.count(title) > 1:
                    raise UnclearColumns(
                        f"Kolumna „{title}” występuje w arkuszu więcej niż raz.", table.headers
                    )
        return [table.with_far_examples() for table in chosen]

    def _read_rows(self, table: _Table, name: str) -> None:
        header_cells = table.grid.rows[table.header_row]
        width = max(at for at, header in enumerate(table.headers) if header.text) + 1
        for number, cells in enumerate(table.grid.rows[table.header_row + 1 :], table.header_row + 2):
            mapped = {
                self._columns[header.column]: cell
                for header, cell in zip(table.headers, cells, strict=False)
                if header.column and cell != ""
            }
            if not mapped or cells == header_cells or _is_total(cells, mapped):
                continue
            if number == table.header_row + 2 and _belongs_to_header(cells):
                continue
            row = Row(self, name, number, mapped)
            if not table.grid.name and any(cell != "" for cell in cells[width:]):
                row.fault(
                    None, "Ma więcej pól niż nagłówek. Czy któraś wartość zawiera znak oddzielający kolumny?"
                )
                continue
            for column, cell in mapped.items():
                if isinstance(cell, Broken):
                    row.fault(column, cell.cause)
            if not row.is_faulty:
                self.rows.append(row)


def _belongs_to_header(cells: list[Cell]) -> bool:
    """The columns' units, or their numbers 1, 2, 3…, as official tables have them."""
    texts = [fold(cell_text(cell)) for cell in cells if cell != ""]
    is_numbered = len(texts) > 2 and texts == [str(number) for number in range(1, len(texts) + 1)]
    return is_numbered or all(_UNIT.fullmatch(text) for text in texts)


def _is_total(cells: list[Cell], mapped: Mapping[Column, Cell]) -> bool:
    """A row that begins with "Razem" or the like, and holds no date and little text."""
    first = next(cell for cell in cells if cell != "")
    texts = sum(column.kind == "text" for column in mapped)
    dated = any(column.kind == "date" and cell != first for column, cell in mapped.items())
    return bool(_TOTAL.match(fold(cell_text(first)))) and not dated and texts <= 3
