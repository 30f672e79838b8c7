"""The fitter's sheet of exchanged meters."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from zdroj.core.domain.common.money import ZERO
from zdroj.core.exchange.sheets.layouts import Column, Layout
from zdroj.core.exchange.sheets.register_columns import DIAMETER, LEGALISED, SEAL
from zdroj.core.exchange.sheets.sheet import Row
from zdroj.core.exchange.spellings import parse_deadline

OLD = Column(
    "Stary wodomierz",
    ("Nr starego wodomierza",),
    required=True,
    guesses=("Nr wodomierza", "Wodomierz", "Nr licznika"),
)
DAY = Column("Data wymiany", required=True, kind="date", guesses=("Data",))
LAST = Column("Stan końcowy", ("Stan starego wodomierza",), required=True, kind="number")
NEW = Column("Nowy wodomierz", ("Nr nowego wodomierza",), required=True)
FIRST = Column("Stan początkowy", ("Stan nowego wodomierza",), kind="number")
LAYOUT = Layout(
    "exchanges",
    (OLD, DAY, LAST, NEW, FIRST, LEGALISED, SEAL, DIAMETER),
    passed_over=("Trasa", "Odbiorca", "Adres", "Rodzaj", "Poprzedni stan"),
)


@dataclass(frozen=True, slots=True)
class ExchangeRecord:
    old: str
    on: date
    last_value: Decimal
    new: str
    first_value: Decimal = ZERO
    legalised_until: date | None = None
    seal: str = ""
    diameter: str = ""


def record_of(row: Row) -> ExchangeRecord | None:
    """None for a faulty row, and for a meter that was not exchanged."""
    if not (row.has(LAST) or row.has(NEW)):
        return None
    for column in (OLD, DAY, LAST, NEW):
        row.need(column)
    old, new, seal, diameter = (row.text(column, str) for column in (OLD, NEW, SEAL, DIAMETER))
    on, until = row.day(DAY), row.day(LEGALISED, parse_deadline)
    last, first = row.number_in(LAST, 3), row.number_in(FIRST, 3)
    if row.is_faulty or on is None or last is None:
        return None
    return ExchangeRecord(old, on, last, new, first or ZERO, until, seal, diameter)
