"""A sheet's table: reading its rows, and collecting their faults and what must be asked."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from pathlib import Path

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import checked_number
from zdroj.core.domain.common.text import bare, fold
from zdroj.core.exchange import spellings
from zdroj.core.exchange.sheets.cells import Broken, Cell, cell_text
from zdroj.core.exchange.sheets.grids import Grid, read_grids
from zdroj.core.exchange.sheets.headers import Table, TableFinder
from zdroj.core.exchange.sheets.layouts import (
    Choices,
    Column,
    Doubt,
    Fault,
    FaultySheet,
    Layout,
    Options,
    Question,
    UnclearColumns,
)
from zdroj.core.exchange.spellings import AmbiguousDate, AmbiguousNumber, DateOrder

TOO_LONG = "Ma więcej pól niż nagłówek. Czy któraś wartość zawiera znak oddzielający kolumny?"
_NOTHING = frozenset({"", "-", "--", "–", "—", "brak", "b/d", "b.d.", "n/d", "n/a", "null"})
_YES, _NO = {"tak", "t", "x", "1", "prawda", "true"}, {"nie", "n", "0", "falsz", "false"}
_UNIT = re.compile(r"[(\[].*[)\]]|m3|zl|pln|-")
_TOTAL = re.compile(r"(razem|suma|ogolem|lacznie|total|podsumowanie)\b")


class Row:
    """Its readers return None for a cell that is empty or faulty, and note the fault."""

    def __init__(self, sheet: "Sheet", name: str, number: int, cells: dict[Column, Cell]) -> None:
        self._sheet, self._name, self.number, self.cells = sheet, name, number, cells
        self.is_faulty = False
        self.beyond: list[str] = []
        """Its cells past the last header."""
        self.is_short = False
        self.unread: dict[int, str] = {}
        """For a reader of long rows: the cells of columns that are passed over, by their place."""

    def fault(self, column: Column | None, cause: str, doubt: Doubt | None = None) -> None:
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

    def code(self, column: Column, check: Callable[[str], str]) -> str:
        """Like `text`, but what `check` refuses is asked about."""

        def checked(text: str) -> str:
            try:
                return check(text)
            except Refusal as refusal:
                is_in_the_file = self._sheet.has(column)
                self.fault(column, str(refusal), "code" if is_in_the_file else None)
                if is_in_the_file:
                    self._sheet.ask(column, self.raw(column))
                return ""

        return self.text(column, checked)

    def need_or_ask(self, column: Column, why: str) -> bool:
        """Where the file lacks the whole column, one answer can stand for it."""
        if not self.has(column) and not self._sheet.has(column):
            self._sheet.ask(column, "")
            self.fault(column, why, "code")
            return False
        return self.need(column, why)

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
                return parse(
                    cell.isoformat() if isinstance(cell, date) else self.raw(column), self._sheet.date_order
                )
        return None


class Sheet:
    """The data rows of a file. Every worksheet with the needed columns counts."""

    def __init__(
        self,
        path: Path,
        layout: Layout,
        choices: Choices,
        options: Mapping[Column, Options] | None = None,
        grids: list[Grid] | None = None,
    ) -> None:
        """`grids` stand in for the file's own."""
        self._takes_long_rows = layout.takes_long_rows
        self._columns = {column.title: column for column in layout.columns}
        self._options = options or {}
        self._codes = {(title, code.casefold()): meaning for (title, code), meaning in choices.codes.items()}
        self._values = {self._columns[title]: value for title, value in choices.values.items()}
        self._questions: dict[tuple[Column, str], Question] = {}
        self.faults: list[Fault] = []
        self.despite_mismatch = choices.despite_mismatch
        self.rows: list[Row] = []
        finder = TableFinder(layout, choices)
        tables = finder.tables(grids or read_grids(path), path.name)
        self.warnings = finder.warnings
        self.headers = list({h.caption: h for table in tables for h in table.headers}.values())
        for column, value in self._values.items():
            self.ask(column, "", value)
            if all(column.title in table.titles for table in tables):
                raise UnclearColumns(
                    f"Kolumna „{column.title}” jest w pliku. Pomiń ją albo usuń jej jedną wartość.",
                    self.headers,
                )
        for table in tables:
            self._read_rows(table, table.grid.name if len(tables) > 1 else "")
        self.date_order = choices.dates or spellings.date_order(self._texts("date"))
        self.number_marks = spellings.number_marks(self._texts("number"))
        self.has_chosen_mark = bool(choices.decimal)
        if choices.decimal:
            self.number_marks = (choices.decimal.sign, ",.".replace(choices.decimal.sign, ""))

    @property
    def questions(self) -> list[Question]:
        """The answered ones too, so that the clerk can see an answer and change it."""
        return sorted(self._questions.values(), key=lambda each: (each.column, each.code))

    def ask(self, column: Column, code: str, answer: str | None = None) -> None:
        if column in self._options:
            question = Question(column.title, code, self._options[column], answer)
            self._questions.setdefault((column, code.casefold()), question)

    def has(self, column: Column) -> bool:
        return any(header.column == column.title for header in self.headers)

    def refuse_if_faulty(self) -> None:
        if self.faults:
            raise FaultySheet(self.faults, self.headers, self.questions)

    def _texts(self, kind: str) -> set[str]:
        return {c for row in self.rows for k, c in row.cells.items() if k.kind == kind and isinstance(c, str)}

    def _decoded(self, column: Column, cell: Cell) -> Cell:
        if (
            not self._codes
            or (meaning := self._codes.get((column.title, cell_text(cell).casefold()))) is None
        ):
            return cell
        self.ask(column, cell_text(cell), meaning)
        return meaning

    def _read_rows(self, table: Table, name: str) -> None:
        header_cells = table.grid.rows[table.header_row]
        given: dict[Column, Cell] = {c: v for c, v in self._values.items() if c.title not in table.titles}
        width = max(at for at, header in enumerate(table.headers) if header.text) + 1
        for number, cells in enumerate(table.grid.rows[table.header_row + 1 :], table.first_number):
            mapped = {
                self._columns[header.column]: cell
                for header, cell in zip(table.headers, cells, strict=False)
                if header.column and cell != ""
            }
            if not mapped or cells == header_cells or _is_total(cells, mapped):
                continue
            if number == table.first_number and _belongs_to_header(cells):
                continue
            row = Row(self, name, number, given | {c: self._decoded(c, cell) for c, cell in mapped.items()})
            row.beyond, row.is_short = [cell_text(c) for c in cells[width:] if c != ""], len(cells) < width
            if self._takes_long_rows:
                pairs = enumerate(zip(table.headers[:width], cells, strict=False))
                row.unread = {at: cell_text(cell) for at, (header, cell) in pairs if not header.column}
            if row.beyond and not (table.grid.name or self._takes_long_rows):
                row.fault(None, TOO_LONG)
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
