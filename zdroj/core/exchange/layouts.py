"""The columns that a kind of sheet has, the clerk's choices about them, and what can be wrong."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.exchange.spellings import DateOrder, DecimalMark

IGNORED = ""


@dataclass(frozen=True, slots=True)
class Column:
    title: str
    aliases: tuple[str, ...] = ()
    required: bool = False
    kind: Literal["text", "number", "date"] = "text"


@dataclass(frozen=True, slots=True)
class Layout:
    name: str
    columns: tuple[Column, ...]
    passed_over: tuple[str, ...] = ()
    """Headers that such a sheet often has, and that carry nothing to import."""
    first_name_wins: bool = False
    """Of several headers for one column, take the one that it lists first, rather than ask."""


@dataclass(frozen=True, slots=True)
class Choices:
    """The clerk's answers to what a file leaves open."""

    columns: Mapping[str, str] = field(default_factory=dict)
    """From a header in the file to a column's title, or to `IGNORED`."""
    decimal: DecimalMark | None = None
    dates: DateOrder | None = None


@dataclass(frozen=True, slots=True)
class Header:
    text: str
    column: str | None
    """A column's title, `IGNORED`, or None for a header that nobody has explained."""
    example: str = ""

    @property
    def caption(self) -> str:
        """Empty for a column that has neither a header nor a value."""
        if self.text:
            return f"„{self.text}”"
        return f"kolumna bez nagłówka (np. „{self.example[:20]}”)" if self.example else ""


def left_out(headers: Sequence[Header]) -> list[Header]:
    """The columns that are passed over on purpose, which the unknown ones are not."""
    return [header for header in headers if header.column == IGNORED and header.caption]


def left_out_text(headers: Sequence[Header]) -> str:
    captions = ", ".join(header.caption for header in left_out(headers))
    return f"Pominięte kolumny: {captions}." if captions else ""


@dataclass(frozen=True, slots=True)
class Fault:
    sheet: str
    row: int
    column: str
    cause: str
    doubt: Literal["decimal", "dates"] | None = None
    """The choice that would settle it."""

    @property
    def where(self) -> str:
        return f"{self.row} (arkusz „{self.sheet}”)" if self.sheet else str(self.row)

    def __str__(self) -> str:
        column = f", kolumna „{self.column}”" if self.column else ""
        return f"Wiersz {self.where}{column}: {self.cause}"


class FaultySheet(Refusal):
    def __init__(self, faults: Sequence[Fault], headers: Sequence[Header]) -> None:
        self.headers = headers
        self.faults = sorted(faults, key=lambda fault: (fault.sheet, fault.row))
        self.summary = (
            f"Arkusz ma {polish.count(len(faults), 'błąd', 'błędy', 'błędów')}. Niczego nie wczytano."
        )
        super().__init__("\n".join([self.summary, *map(str, self.faults)]))


class UnclearColumns(Refusal):
    """A needed column is missing or stands twice: the clerk has to say which is which."""

    def __init__(self, message: str, headers: Sequence[Header]) -> None:
        super().__init__(message)
        self.headers = headers
