"""Giving a header to a bank's file that has none: a known layout's, or numbered columns to be taught."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any

from zdroj import resources
from zdroj.core.exchange.sheets.cells import Cell, cell_text
from zdroj.core.exchange.sheets.grids import Grid

_LINE = 35
"""The Elixir system cuts every text into lines of this length."""
_DATE = re.compile(r"\d{4}[./-]\d\d[./-]\d\d|\d\d[./-]\d\d[./-]\d{4}|20\d{6}|\d{3,4}20\d\d")
_FIGURE = re.compile(r"[+-]?[\d ]{1,12}([.,]\d\d?)?( PLN)?")
NUMBERED = "Kolumna"


def _fits(row: Sequence[Cell], patterns: Sequence[str]) -> bool:
    texts = [*map(cell_text, row), *[""] * len(patterns)]
    return len(row) > len(patterns) / 2 and all(map(re.fullmatch, patterns, texts))


def _joined(pieces: list[Cell]) -> Cell:
    if len(pieces) == 1 and not isinstance(pieces[0], str):
        return pieces[0]
    lines = [line for piece in pieces for line in cell_text(piece).split("|")]
    return "".join(line if len(line) == _LINE else f"{line} " for line in lines if line).strip()


def _in_layout(grid: Grid, layout: dict[str, Any]) -> Grid | None:
    def is_operation(row: list[Cell]) -> bool:
        is_mark = "skip" in layout and re.fullmatch(layout["skip"], cell_text(row[0]))
        return not (is_mark or ("summary" in layout and _fits(row, layout["summary"])))

    rows = [row if any(row) and is_operation(row) else [] for row in grid.rows]
    first = next(filter(None, rows), None)
    if first is None or not _fits(first, [pattern for _, pattern in layout["cells"]]):
        return None
    titles, sides = [title for title, _ in layout["cells"]], layout.get("sides", {})
    header = [title for title in dict.fromkeys(titles) if title]

    def cells(row: list[Cell]) -> list[Cell]:
        made = [_joined([c for c, its in zip(row, titles, strict=False) if its == title]) for title in header]
        made = made[: len({title for title in titles[: len(row)] if title})]
        return [sides.get(cell_text(made[0]), made[0]), *made[1:]] if made else []

    return Grid(grid.name, [[*header], *map(cells, rows)], first_number=0)


def recognised(grids: list[Grid]) -> Grid | None:
    found = (_in_layout(grid, layout) for layout in resources.bank_layouts() for grid in grids)
    return next(filter(None, found), None)


def _is_operation(row: list[Cell]) -> bool:
    dates = [cell for cell in row if isinstance(cell, date) or _DATE.fullmatch(cell_text(cell))]
    figures = [cell for cell in row if isinstance(cell, Decimal) or _FIGURE.fullmatch(cell_text(cell))]
    return len(row) > 2 and bool(dates) and any(cell not in dates for cell in figures)


def numbered(grids: list[Grid]) -> Grid | None:
    """Where the very first row is an operation. The count in each title keeps two layouts apart."""
    firsts = [(next((row for row in grid.rows if any(row)), []), grid) for grid in grids]
    first, grid = max(firsts, key=lambda each: len(each[0]), default=([], None))
    if grid is None or not _is_operation(first):
        return None
    header: list[Cell] = [f"{NUMBERED} {at} z {len(first)}" for at in range(1, len(first) + 1)]
    return replace(grid, rows=[header, *grid.rows], first_number=0)
