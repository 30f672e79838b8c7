"""Documents' numbers. A series is a few letters, as WOD in WOD/12/2026, or the office's own pattern."""

import re
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.text import clean, fold

MOST_SEQUENCE = 9_999_999
_LONGEST = 32
"""What the title in a transfer's QR code holds."""
_LETTERS = r"[A-Z][A-Z0-9-]{0,11}"
_FIELD = re.compile(r"\{(nr(?::[2-7])?|rok|rr|mies)\}")
_USUAL = re.compile(rf"({_LETTERS})/([0-9]{{1,7}})/(20[0-9]{{2}})")


class Start(NamedTuple):
    """A series goes on from this number in that year: another program gave those before it."""

    series: str
    year: int
    sequence: int


def document_number(series: str, sequence: int, year: int) -> str:
    return f"{series}/{sequence}/{year}"


def usual_parts(number: str) -> tuple[str, int, int] | None:
    """The series, sequence and year of a number that is written as `document_number` writes it."""
    found = _USUAL.fullmatch(number)
    return found and (found[1], int(found[2]), int(found[3]))


def pattern_of(series: str) -> str:
    return series if "{" in series else f"{series}/{{nr}}/{{rok}}"


def number_in(series: str, sequence: int, day: date) -> str:
    values = {"rok": str(day.year), "rr": f"{day:%y}", "mies": f"{day:%m}"}
    return _FIELD.sub(
        lambda f: values.get(f[1]) or str(sequence).zfill(int(f[1][3:] or 0)), pattern_of(series)
    )


def highest_in(series: str, year: int, numbers: Iterable[str]) -> int:
    """The highest sequence among those of the numbers that the series could give in that year; or 0."""
    values = {"rok": str(year), "rr": f"{year % 100:02}", "mies": "[0-9]{1,2}"}
    pieces = _FIELD.split(fold(pattern_of(series)).replace(" ", ""))
    shape = re.compile(
        "".join(
            values.get(piece, "([0-9]+)") if at % 2 else re.escape(piece) for at, piece in enumerate(pieces)
        )
    )
    found = (shape.fullmatch(fold(number).replace(" ", "")) for number in numbers)
    return max((int(each[1]) for each in found if each), default=0)


def signs_of(number: str) -> tuple[str, ...]:
    """Its runs of letters and of digits: what is left of a number however it is typed."""
    return tuple(run.lstrip("0") or "0" for run in re.findall(r"[0-9]+|[a-z]+", fold(number)))


def checked_series(text: str, field: str) -> str:
    if "{" in text or "/" in text:
        return _checked_pattern(text, field)
    series = text.strip().upper()
    if not re.fullmatch(_LETTERS, series):
        raise Refusal("Seria to najwyżej 12 liter (bez polskich) i cyfr, z literą na początku.", field)
    return series


def _checked_pattern(text: str, field: str) -> str:
    pattern = re.sub(r"\{.*?\}", lambda found: found[0].lower().replace(" ", ""), clean(text))
    fields = [name.partition(":")[0] for name in _FIELD.findall(pattern)]
    if unknown := re.search(r"\{.*?\}|[^\w /.-]", _FIELD.sub("", pattern)):
        raise Refusal(
            f"We wzorze nie może być „{unknown[0]}”. Dozwolone są litery, cyfry, znaki / - . "
            "oraz pola {nr}, {nr:4}, {rok}, {rr} i {mies}.",
            field,
        )
    if fields.count("nr") != 1 or not {"rok", "rr"} & set(fields):
        raise Refusal(
            "We wzorze musi być raz {nr} oraz rok: {rok} albo {rr}. Na przykład {nr}/W/{rok}.", field
        )
    if len(number_in(pattern, 99_999, date.max)) > _LONGEST:
        raise Refusal(f"Numer według tego wzoru miałby ponad {_LONGEST} znaki.", field)
    usual = re.fullmatch(rf"({_LETTERS})/\{{nr\}}/\{{rok\}}", pattern)
    return usual[1] if usual else pattern
