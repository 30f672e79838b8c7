"""A table of prices, as it comes from a spreadsheet through the clipboard."""

import re
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import takewhile

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import checked_number
from zdroj.core.domain.common.text import bare, fold
from zdroj.core.domain.tariffs.tariff import Service
from zdroj.core.exchange.sheets.grids import tab_separated
from zdroj.core.exchange.spellings import parse_typed_number

_SERVICES = {"woda": Service.WATER, "scieki": Service.SEWAGE, "wodyopadowe": Service.RAINWATER}
_NUMBER = re.compile(r"[\d\s.,]+(zl)?")
# The first that matches a header gives its column's meaning.
_MEANINGS = {
    "skip": r"brutto|\bvat\b|^l\.? ?p\b|cykl|jednostka",
    "fee": r"abonament",
    "year": r"^rok( taryfy)?$",
    "description": r"opis|charakterystyka|wyszczegolnienie",
    "code": r"grup|symbol|kod",
    "service": r"usluga",
    "price": r"cena|netto|\brok|miesi|m-c",
}


@dataclass(slots=True)
class PastedGroup:
    """Prices and fees are by tariff year, counted from 0."""

    code: str
    service: Service | None = None
    description: str = ""
    prices: dict[int, Decimal] = field(default_factory=dict)
    fees: dict[int, Decimal] = field(default_factory=dict)


def _is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(fold(cell))) and any(map(str.isdigit, cell))


def _amount(cell: str, row: int) -> Decimal:
    try:
        return checked_number(parse_typed_number(cell), 2)
    except Refusal as refusal:
        raise Refusal(f"Wiersz {row} wklejonej tabeli, „{cell}”: {refusal}") from None


def number_block(text: str) -> list[list[Decimal | None]] | None:
    """The cells, if they hold nothing but numbers."""
    rows = [row for row in tab_separated(text) if any(row)]
    if not rows or not all(_is_number(cell) for row in rows for cell in row if cell):
        return None
    return [[_amount(cell, n) if cell else None for cell in row] for n, row in enumerate(rows, 1)]


def _headers(rows: list[list[str]], width: int) -> list[str]:
    """Where a header has two rows, a cell of the upper one stands over the empty ones after it."""
    rows = [row + [""] * (width - len(row)) for row in rows if sum(map(bool, row)) > 1]
    for row in rows[:-1]:
        for at in range(1, width):
            row[at] = row[at] or row[at - 1]
    return [fold(" ".join(row[at] for row in rows)).strip() for at in range(width)] if rows else []


def _meaning(header: str, cell: str, group_is_named: bool) -> str:
    if header:
        return next((name for name, words in _MEANINGS.items() if re.search(words, header)), "skip")
    if bare(cell) in _SERVICES and not group_is_named:
        return "service"
    return "price" if _is_number(cell) and group_is_named else "description" if group_is_named else "code"


def pasted_groups(text: str, first_year: int) -> list[PastedGroup]:
    """A group a row. Columns that name no year are years in turn, from `first_year` on."""
    rows = tab_separated(text)
    heading = list(takewhile(lambda row: not any(map(_is_number, row)), rows))
    width = max(map(len, rows), default=0)
    headers, groups = _headers(heading, width), []
    for number, row in enumerate(rows[len(heading) :], len(heading) + 1):
        if any(map(_is_number, row)):
            groups.append(_group(row, number, headers, first_year))
    if not groups:
        raise Refusal("W schowku nie ma tabeli z cenami. Zaznacz ją w arkuszu i naciśnij Ctrl+C.")
    return groups


def _group(row: list[str], number: int, headers: list[str], year: int) -> PastedGroup:
    group = PastedGroup("")
    amounts: dict[str, list[tuple[str, str]]] = {"price": [], "fee": []}
    for header, cell in zip(headers or [""] * len(row), row, strict=False):
        meaning = "skip" if headers and not header else _meaning(header, cell, bool(group.code))
        if meaning in amounts:
            amounts[meaning].append((header, cell))
        elif meaning == "code":
            group.code = group.code or cell
        elif meaning == "description":
            group.description = group.description or cell
        elif meaning == "service":
            group.service = _SERVICES.get(bare(cell))
        elif meaning == "year" and cell:
            year = int(_amount(cell, number)) - 1
    for found, cells in zip((group.prices, group.fees), amounts.values(), strict=True):
        for at, (header, cell) in enumerate(cells, year):
            if cell not in ("", "-", "–"):
                found[_year_in(header, at)] = _amount(cell, number)
    if not group.code or not (group.prices or group.fees):
        raise Refusal(
            f"Wiersz {number} wklejonej tabeli nie ma grupy albo ceny netto. Skopiuj tabelę razem "
            "z nagłówkami „Grupa” i „Cena netto”."
        )
    return group


def _year_in(header: str, otherwise: int) -> int:
    if named := re.search(r"\brok (\d)\b|\b(\d)\.? rok", header):
        return int(named[1] or named[2]) - 1
    if months := re.search(r"\b(1|13|25|37|49) ?(do|-|–) ?\d\d\b", header):
        return int(months[1]) // 12
    return otherwise
