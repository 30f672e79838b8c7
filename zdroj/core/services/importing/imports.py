"""What importing any sheet involves: remembered columns, and the outcome."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Generic, TypeVar

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.text import bare
from zdroj.core.exchange.layouts import (
    IGNORED,
    Choices,
    Fault,
    FaultySheet,
    Header,
    Layout,
    UnclearColumns,
    left_out,
    left_out_text,
)
from zdroj.core.exchange.sheet import Sheet
from zdroj.core.exchange.spellings import DateOrder, DecimalMark
from zdroj.core.storage import office as office_store
from zdroj.core.storage.database import Connection

__all__ = [
    "IGNORED",
    "Choices",
    "DateOrder",
    "DecimalMark",
    "Fault",
    "FaultySheet",
    "Header",
    "Layout",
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


@dataclass(slots=True)
class Imported(Generic[R]):
    headers: list[Header]
    outcomes: list[Outcome[R]] = field(default_factory=list)
    empty: int = 0
    """Rows with nothing to import: meters that were not read, or a statement's debits."""
    warnings: list[str] = field(default_factory=list)
    read_months: dict[str, int] = field(default_factory=dict)
    """Where a register's dates don't follow the calendar: the month in which each route was read."""

    @property
    def imported(self) -> int:
        return sum(outcome.is_new for outcome in self.outcomes)

    @property
    def skipped(self) -> int:
        return len(self.outcomes) - self.imported + self.empty

    @property
    def unknown_headers(self) -> list[str]:
        return [header.text for header in self.headers if header.column is None]


def open_sheet(connection: Connection, path: Path, layout: Layout, choices: Choices) -> Sheet:
    """The clerk's column choices are remembered when the import commits."""
    titles = {bare(column.title): column.title for column in layout.columns} | {IGNORED: IGNORED}
    key = f"columns.{layout.name}"
    columns = office_store.setting(connection, key, dict[str, str]) or {}
    for header, title in choices.columns.items():
        if bare(title) not in titles:
            raise Refusal(
                f"Nie ma kolumny „{title}”. Są: {', '.join(column.title for column in layout.columns)}."
            )
        columns[bare(header)] = titles[bare(title)]
    if choices.columns:
        office_store.put_setting(connection, key, columns)
    return Sheet(path, layout, replace(choices, columns=columns))
