"""Documents' numbers, and the series that they begin with."""

import re

from zdroj.core.domain.common.errors import Refusal


def document_number(series: str, sequence: int, year: int) -> str:
    return f"{series}/{sequence}/{year}"


def checked_series(text: str, field: str) -> str:
    series = text.strip().upper()
    if not re.fullmatch(r"[A-Z][A-Z0-9-]{0,11}", series):
        raise Refusal("Seria to najwyżej 12 liter (bez polskich) i cyfr, z literą na początku.", field)
    return series
