"""What importing any sheet involves: remembered columns, and the outcome."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Generic, TypeVar

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.text import bare, clean
from zdroj.core.exchange.sheets.grids import Grid
from zdroj.core.exchange.sheets.layouts import (
    IGNORED,
    Choices,
    Column,
    Fault,
    FaultySheet,
    Header,
    Layout,
    Options,
    Question,
    UnclearColumns,
    left_out,
    left_out_text,
)
from zdroj.core.exchange.sheets.sheet import Row, Sheet
from zdroj.core.exchange.spellings import DateOrder, DecimalMark
from zdroj.core.storage import office as office_store
from zdroj.core.storage.database import Connection

__all__ = [
    "IGNORED",
    "Choices",
    "DateOrder",
    "DecimalMark",
    "Difference",
    "Fault",
    "FaultySheet",
    "Header",
    "Layout",
    "Question",
    "UnclearColumns",
    "left_out",
    "left_out_text",
]

R = TypeVar("R")


@dataclass(frozen=True, slots=True)
class Outcome(Generic[R]):
    row: int
    record: R
    is_new: bool
    note: str = ""


@dataclass(frozen=True, slots=True)
class Difference:
    row: int
    whose: str
    """A customer, a point or a meter."""
    what: str
    ours: str
    theirs: str
    remedy: str = ""
    """For one that an import can't apply: where the clerk does."""
    is_applied: bool = False
    remark: str = ""
    """What applying it would also do."""
    is_risky: bool = False
    """It is ticked by itself, never with the rest."""

    @property
    def key(self) -> tuple[str, ...]:
        """What the clerk ticks. Once either side has changed, it is another difference."""
        return self.whose, self.what, self.ours, self.theirs


@dataclass(slots=True)
class Imported(Generic[R]):
    headers: list[Header]
    outcomes: list[Outcome[R]] = field(default_factory=list)
    empty: int = 0
    """Rows with nothing to import: meters that were not read, or a statement's debits."""
    warnings: list[str] = field(default_factory=list)
    read_months: dict[str, int] = field(default_factory=dict)
    """Where a register's dates don't follow the calendar: the month in which each route was read."""
    questions: list[Question] = field(default_factory=list)
    differences: list[Difference] = field(default_factory=list)
    """Between the file and what the register holds already."""

    @property
    def updated(self) -> int:
        """Rows."""
        return len({each.row for each in self.differences if each.is_applied})

    @property
    def imported(self) -> int:
        return sum(outcome.is_new for outcome in self.outcomes)

    @property
    def skipped(self) -> int:
        changed = {each.row for each in self.differences if each.is_applied}
        return sum(not (e.is_new or e.row in changed) for e in self.outcomes) + self.empty

    @property
    def unknown_headers(self) -> list[str]:
        return [header.text for header in self.headers if header.column is None]


def imported_from(sheet: Sheet, outcomes: Mapping[Row, Outcome[R]], empty: int = 0) -> Imported[R]:
    """Refuses a faulty sheet."""
    sheet.refuse_if_faulty()
    in_order = [outcomes[row] for row in sheet.rows if row in outcomes]
    return Imported(sheet.headers, in_order, empty, [*sheet.warnings], questions=sheet.questions)


def open_sheet(
    connection: Connection,
    path: Path,
    layout: Layout,
    choices: Choices,
    options: Mapping[Column, Options] | None = None,
    grids: list[Grid] | None = None,
) -> Sheet:
    """What headers and codes mean is remembered when the import commits; a missing column's value is not."""
    key = f"columns.{layout.name}"
    columns = office_store.setting(connection, key, dict[str, str]) or {}
    for header, title in choices.columns.items():
        columns[bare(header)] = _title(layout, title) if bare(title) else IGNORED
    if choices.columns:
        office_store.put_setting(connection, key, columns)
    values = {_title(layout, title): clean(value) for title, value in choices.values.items()}
    codes = _codes(connection, layout, choices, options or {})
    return Sheet(path, layout, replace(choices, columns=columns, codes=codes, values=values), options, grids)


def _codes(
    connection: Connection, layout: Layout, choices: Choices, options: Mapping[Column, Options]
) -> dict[tuple[str, str], str]:
    """Only answers from a list are remembered: they are the ones that the window shows again."""
    key = f"codes.{layout.name}"
    kept = office_store.setting(connection, key, list[tuple[str, str, str]]) or []
    codes = {(title, code): meaning for title, code, meaning in kept}
    for (title, code), meaning in choices.codes.items():
        codes[_title(layout, title), clean(code).casefold()] = clean(meaning)
    if choices.codes:
        listed = {column.title for column in options}
        kept = [(title, code, meaning) for (title, code), meaning in codes.items() if title in listed]
        office_store.put_setting(connection, key, kept)
    return codes


def _title(layout: Layout, typed: str) -> str:
    titles = [column.title for column in layout.columns]
    for title in titles:
        if bare(title) == bare(typed):
            return title
    raise Refusal(f"Nie ma kolumny „{typed}”. Są: {', '.join(titles)}.")
