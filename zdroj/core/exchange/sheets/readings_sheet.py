"""The sheet of meter readings."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from zdroj.core.exchange.sheets.layouts import Column, Layout
from zdroj.core.exchange.sheets.sheet import Row

METER = Column(
    "Nr wodomierza",
    ("Numer wodomierza", "Wodomierz", "Nr licznika", "Numer licznika", "Licznik"),
    required=True,
)
DAY = Column("Data odczytu", ("Data",), required=True, kind="date")
VALUE = Column(
    "Stan",
    ("Stan wodomierza", "Stan licznika", "Wskazanie", "Stan bieżący", "Nowy stan"),
    required=True,
    kind="number",
)
LAYOUT = Layout(
    "readings",
    (METER, DAY, VALUE),
    passed_over=("Trasa", "Odbiorca", "Adres", "Rodzaj", "Poprzedni odczyt", "Poprzedni stan", "Zwykle"),
)


@dataclass(frozen=True, slots=True)
class ReadingRecord:
    meter: str
    on: date
    value: Decimal


def record_of(row: Row) -> ReadingRecord | None:
    """None for a faulty row, and for a meter that was not read."""
    if not row.has(VALUE):
        return None
    row.need(METER)
    row.need(DAY)
    meter, on, value = row.text(METER, str), row.day(DAY), row.number_in(VALUE, 3)
    return ReadingRecord(meter, on, value) if meter and on and value is not None else None
