"""What wmbusmeters and like programs write for radio meters, made into the sheet of readings."""

import json
import re
from datetime import UTC, date, datetime
from decimal import ROUND_DOWN, Decimal
from pathlib import Path
from zoneinfo import ZoneInfo

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.text import bare, number_key
from zdroj.core.exchange import encodings, limits
from zdroj.core.exchange.sheets.cells import Cell, cell_text
from zdroj.core.exchange.sheets.grids import Grid, grids_of
from zdroj.core.exchange.sheets.readings_sheet import DAY, METER, VALUE

_FIELDS = ("id", "total_m3", "timestamp")
_TIMES = ("timestamp", "timestamputc", "timestamplt", "timestamput")
_POLAND, _LITRE = ZoneInfo("Europe/Warsaw"), Decimal("0.001")
_STAMP = r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d([:.]\d\d)?(\.\d+)?(Z|[+-]\d\d:\d\d)?|\d{10}(\d{3})?"
_Telegram = list[Cell]
"""A meter, its total and the time; empty for a line that is none."""


def _of_json(text: str, name: str) -> list[_Telegram]:
    try:
        lines = [text] if text.startswith("[") or text.startswith(("{\n", "{\r")) else text.splitlines()
        read = [json.loads(line or "{}", parse_float=Decimal) for line in map(str.strip, lines)]
    except (ValueError, RecursionError):
        raise Refusal(f"Plik „{name}” wygląda na JSON, ale jest urwany albo uszkodzony.") from None
    objects = read[0] if isinstance(read[0], list) else read
    limits.check_size(len(objects), 1, name)
    return [
        [str(each.get(key) or "0" * (each.get(key) == 0)) for key in _FIELDS]
        if isinstance(each, dict)
        else []
        for each in objects
    ]


def _of_fields(grid: Grid) -> list[_Telegram] | None:
    """With wmbusmeters' own names for a header; or with none, a name, the id and the total first."""
    at, first = next(((at, row) for at, row in enumerate(grid.rows) if any(row)), (0, []))
    names, texts = [bare(cell_text(cell)) for cell in first], [cell_text(cell) for cell in first]
    if "id" in names and "totalm3" in names and (time := next((n for n in _TIMES if n in names), None)):
        places, start = [names.index(name) for name in ("id", "totalm3", time)], at + 1
    elif len(texts) > 3 and re.fullmatch(r"[0-9a-fA-F]{8}", texts[1]) and re.fullmatch(_STAMP, texts[-1]):
        places, start = [1, 2, -1], at
    else:
        return None
    rows = [
        [] if number < start or row == first * (start > at) else row for number, row in enumerate(grid.rows)
    ]
    return [
        [(row + [""] * len(first) if place >= 0 else row)[place] for place in places] if any(row) else []
        for row in rows
    ]


def _moment(cell: Cell) -> datetime | None:
    """In Poland's time."""
    if isinstance(cell, date):
        return datetime(cell.year, cell.month, cell.day)
    if not re.fullmatch(_STAMP, text := cell_text(cell), re.ASCII):
        return None
    try:
        if text.isdigit():
            found = datetime.fromtimestamp(int(text[:10]), UTC)
        else:
            found = datetime.fromisoformat(re.sub(r"(?<=[ T]\d\d:\d\d)\.", ":", text))
        return found.astimezone(_POLAND).replace(tzinfo=None) if found.tzinfo else found
    except (ValueError, OverflowError):
        return None


def _whole_litres(cell: Cell) -> Cell:
    text = cell_text(cell).replace(",", ".")
    is_figure = re.fullmatch(r"\d{1,12}(\.\d+)?", text, re.ASCII)
    return Decimal(text).quantize(_LITRE, ROUND_DOWN) if is_figure else "" if text == "null" else cell


def as_readings(content: bytes, path: Path) -> Grid | None:
    """None for any other file. Of a meter's telegrams on one day, the last counts."""
    text = (encodings.decode(content) or "").strip()
    if text.startswith(("{", "[{", "[\n", "[\r", "[ ")):
        telegrams: list[_Telegram] | None = _of_json(text, path.name)
    else:
        telegrams = next(filter(None, map(_of_fields, grids_of(content, path))), None)
    if telegrams is None:
        return None
    rows: list[list[Cell]] = []
    latest: dict[tuple[str, date], tuple[datetime, int]] = {}
    for at, (meter, value, time) in enumerate(each or ["", "", ""] for each in telegrams):
        moment, litres = _moment(time), _whole_litres(value)
        rows.append([cell_text(meter), litres, moment.date() if moment else time])
        if moment and litres != "":
            key = number_key(cell_text(meter)), moment.date()
            this = moment, at
            earlier, latest[key] = sorted((latest.get(key, this), this))
            if earlier != latest[key]:
                rows[earlier[1]] = []
    return Grid("", [[METER.title, VALUE.title, DAY.title], *rows], first_number=0)
