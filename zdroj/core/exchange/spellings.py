"""Numbers and dates as people write them. What could be read two ways is never guessed."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from enum import StrEnum

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.periods import checked_day, period_of
from zdroj.core.domain.common.text import clean, fold


class DecimalMark(StrEnum):
    COMMA = "comma"
    POINT = "point"

    @property
    def sign(self) -> str:
        return "," if self is DecimalMark.COMMA else "."


class DateOrder(StrEnum):
    DAY_FIRST = "dmy"
    MONTH_FIRST = "mdy"


class AmbiguousNumber(Refusal):
    """`1,234`: a fraction, or a thousand and more?"""


class AmbiguousDate(Refusal):
    """`01/10/2022`: October or January?"""


_UNITS = re.compile(r"^(pln|zl) ?| ?(m3|zl|pln)\.?$")
_DOUBTFUL = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_SPACED = re.compile(r"(\d{1,3}(?:[ '’]\d{3})+|\d*)(?:([.,])(\d+))?", re.ASCII)
_GROUPED = re.compile(r"(\d{1,3}([.,])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?", re.ASCII)


def _unsigned(text: str) -> tuple[str, bool]:
    digits = _UNITS.sub("", fold(clean(text))).replace("−", "-").replace("–", "-").removeprefix("+")
    if negative := re.fullmatch(r"- ?(.+)|(.+)-|\((.+)\)", digits):
        return _UNITS.sub("", negative[1] or negative[2] or negative[3]), True
    return digits, False


def parse_typed_number(text: str) -> Decimal:
    """A number typed in the window, where a comma and the keypad's point are both decimal."""
    return parse_number(text, fractions=",.")


def parse_number(text: str, fractions: str = "", thousands: str = "") -> Decimal:
    """`fractions` and `thousands` hold the marks whose meaning in `1,234` is known."""
    digits, negative = _unsigned(text)
    doubtful = _DOUBTFUL.fullmatch(digits)
    if doubtful and doubtful[1] not in fractions + thousands:
        whole, fraction = digits.split(doubtful[1])
        raise AmbiguousNumber(
            f"Liczba „{text}” jest niejednoznaczna: to może być {whole} i {fraction} tysięcznych "
            f"albo {polish.number(int(whole + fraction))}."
        )
    if digits and (spaced := _SPACED.fullmatch(digits)) and not (doubtful and doubtful[1] in thousands):
        whole, fraction = spaced[1], spaced[3]
    elif grouped := _GROUPED.fullmatch(digits):
        whole, fraction = grouped[1], grouped[3]
    elif re.fullmatch(r"[\d.,]+e[+-]\d+", digits):
        raise Refusal(
            f"Arkusz skrócił liczbę do „{text}” i mógł zgubić cyfry. Zmień format kolumny na liczbowy."
        )
    else:
        raise Refusal(f"„{text}” nie jest liczbą.")
    value = Decimal(re.sub(r"\D", "", whole or "0") + (f".{fraction}" if fraction else ""))
    return -value if negative else value


def number_marks(texts: Iterable[str]) -> tuple[str, str]:
    """The marks that the unambiguous numbers among these use only for fractions, and only for thousands."""
    fractions, thousands = set(), set()
    for text in texts:
        digits, _ = _unsigned(text)
        if _DOUBTFUL.fullmatch(digits):
            continue
        if spaced := _SPACED.fullmatch(digits):
            fractions.add(spaced[2] or "")
        elif grouped := _GROUPED.fullmatch(digits):
            thousands.add(grouped[2])
            fractions.add("." if grouped[2] == "," else ",")
    return "".join(fractions - thousands), "".join(thousands - fractions)


_MONTHS = {
    name: month
    for names in (
        "sty lut mar kwi maj cze lip sie wrz paz lis gru",
        "jan feb mar apr may jun jul aug sep oct nov dec",
        "i ii iii iv v vi vii viii ix x xi xii",
    )
    for month, name in enumerate(names.split(), 1)
}
_WEEKDAY = re.compile(r"^[a-z]+\.?, ")
_TAIL = re.compile(
    r"([ t,]+\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(z|utc|[+-]\d\d:?\d\d)?| ?r(oku)?\.?|\.)$"
)
_SLASHED = re.compile(r"(\d{1,2})/(\d{1,2})/(\d\d|\d{4})")
_EXCEL_EPOCH = date(1899, 12, 30)


def _date_text(text: str) -> str:
    return _TAIL.sub("", _WEEKDAY.sub("", fold(clean(text))))


def date_order(texts: Iterable[str]) -> DateOrder | None:
    """The one order that the dates with slashes among these allow, if they show it."""
    orders = set()
    for text in texts:
        if slashed := _SLASHED.fullmatch(_date_text(text)):
            if int(slashed[1]) > 12:
                orders.add(DateOrder.DAY_FIRST)
            elif int(slashed[2]) > 12:
                orders.add(DateOrder.MONTH_FIRST)
    return orders.pop() if len(orders) == 1 else None


def parse_date(text: str, order: DateOrder | None = None) -> date:
    try:
        year, month, day = _date_parts(text, order)
        return checked_day(date(year + 2000 if year < 100 else year, month, day))
    except (ValueError, KeyError, OverflowError):
        raise Refusal(f"„{text}” nie jest poprawną datą. Wpisz ją w postaci 30.09.2026.") from None


def parse_past_date(text: str, order: DateOrder | None = None) -> date:
    """For a day that nothing is billed by, such as a contract's, which may be from the last century."""
    with suppress(ValueError, KeyError, OverflowError):
        year, month, day = _date_parts(text, order)
        if 1945 <= (year := year + 1900 if 60 <= year < 100 else year) < 2000:
            return date(year, month, day)
    return parse_date(text, order)


def parse_typed_date(text: str, parse: Callable[[str, DateOrder], date] = parse_date) -> date:
    """A date typed in the window: the day comes first, and 30092026 needs no dots."""
    text = text.strip()
    if text.isdigit():
        if len(text) not in (6, 8):
            raise Refusal(f"„{text}” nie jest poprawną datą. Wpisz ją w postaci 30.09.2026.")
        text = f"{text[:2]}.{text[2:4]}.{text[4:]}"
    return parse(text, DateOrder.DAY_FIRST)


def _date_parts(text: str, order: DateOrder | None) -> tuple[int, int, int]:
    plain = _date_text(text)
    if serial := re.fullmatch(r"(\d{5})([.,]\d+)?", plain):
        return (_EXCEL_EPOCH + timedelta(days=int(serial[1]))).timetuple()[:3]
    if compact := re.fullmatch(r"(20\d\d)([01]\d)(\d\d)", plain):
        return int(compact[1]), int(compact[2]), int(compact[3])
    first, second, third = re.split(r"[ ./,–-]+", plain)
    if len(first) == 4 and first.isdigit():
        return int(first), _month(second), int(third)
    if len(third) not in (2, 4):
        raise ValueError(third)
    if first.isalpha():
        return int(third), _month(first), int(second)
    if second.isdigit() and len(third) == 2 and "-" in plain and first != third:
        raise Refusal(
            f"Data „{text}” jest niejednoznaczna: nie wiadomo, gdzie jest rok. Wpisz rok w całości."
        )
    if _SLASHED.fullmatch(plain):
        order = date_order([plain]) or order
        if order is None and int(first) != int(second):
            raise AmbiguousDate(
                f"Data „{text}” jest niejednoznaczna: nie wiadomo, czy pierwszy jest dzień, czy miesiąc."
            )
        if order is DateOrder.MONTH_FIRST:
            first, second = second, first
    return int(third), _month(second), int(first)


def _month(text: str) -> int:
    return int(text) if text.isdigit() else _MONTHS.get(text) or _MONTHS[text[:3]]


def parse_deadline(text: str, order: DateOrder | None = None) -> date:
    """A date, or a year or a month alone, which means its last day."""
    plain = _date_text(text)
    # A spreadsheet may have formatted the year as a number.
    if year := re.fullmatch(r"([0-9]) ?([0-9]{3})([.,]0+)?", plain):
        return parse_date(f"31.12.{year[1]}{year[2]}")
    if month := re.fullmatch(r"(?P<m>\d\d?)[./-](?P<y>\d{4})", plain) or re.fullmatch(
        r"(?P<y>\d{4})[./-](?P<m>\d\d?)", plain
    ):
        return period_of(parse_date(f"01.{month['m']}.{month['y']}"), 1).last
    return parse_date(text, order)
