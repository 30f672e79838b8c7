"""The columns that a kind of sheet has, the clerk's choices about them, and what can be wrong."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.exchange.spellings import DateOrder, DecimalMark

IGNORED = ""
Doubt = Literal["decimal", "dates", "code", "mismatch"]
Options = Sequence[tuple[str, str]]
"""What a column can hold: each as it is described, and as it is written."""


@dataclass(frozen=True, slots=True)
class Column:
    title: str
    aliases: tuple[str, ...] = ()
    required: bool = False
    kind: Literal["text", "number", "date"] = "text"
    guesses: tuple[str, ...] = ()
    """Headers that mean it only where no other header does: "Kod" may be a postcode or a customer's."""
    or_else: tuple[str, ...] = ()
    """Columns that make up for it, though it is required."""
    known_by: str = ""
    """A pattern of bare texts. An unknown column that holds only such is this one, whatever its header."""


@dataclass(frozen=True, slots=True)
class Layout:
    name: str
    columns: tuple[Column, ...]
    passed_over: tuple[str, ...] = ()
    """Headers that such a sheet often has, and that carry nothing to import."""
    first_name_wins: bool = False
    """Of several headers for one column, take the one that it lists first, rather than ask."""
    header_within: int = 30
    takes_long_rows: bool = False
    """Its reader decides about cells beyond the header."""


@dataclass(frozen=True, slots=True)
class Choices:
    """The clerk's answers to what a file leaves open."""

    columns: Mapping[str, str] = field(default_factory=dict)
    """From a header in the file to a column's title, or to `IGNORED`."""
    decimal: DecimalMark | None = None
    dates: DateOrder | None = None
    codes: Mapping[tuple[str, str], str] = field(default_factory=dict)
    """From a column's title and a code in it to what the code means."""
    values: Mapping[str, str] = field(default_factory=dict)
    """By title, the one value of a column that the file lacks."""
    despite_mismatch: bool = False
    """Go on where the file and the register disagree, in the one way that this kind of sheet offers."""


@dataclass(frozen=True, slots=True)
class Question:
    """What a code in a column means or, with no code, what a missing column would hold."""

    column: str
    code: str
    options: Options
    answer: str | None = None

    @property
    def is_open(self) -> bool:
        return all(self.answer != value for _, value in self.options)


@dataclass(frozen=True, slots=True)
class Header:
    text: str
    column: str | None
    """A column's title, `IGNORED`, or None for a header that nobody has explained."""
    example: str = ""
    sample: Mapping[int, str] = field(default_factory=dict, compare=False)
    """Its first cells, by the row's number."""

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
    doubt: Doubt | None = None
    """The choice that would settle it."""

    @property
    def where(self) -> str:
        return f"{self.row} (arkusz „{self.sheet}”)" if self.sheet else str(self.row)

    def __str__(self) -> str:
        column = f", kolumna „{self.column}”" if self.column else ""
        return f"Wiersz {self.where}{column}: {self.cause}"


class FaultySheet(Refusal):
    def __init__(
        self, faults: Sequence[Fault], headers: Sequence[Header], questions: Sequence[Question] = ()
    ) -> None:
        self.headers, self.questions = headers, questions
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
