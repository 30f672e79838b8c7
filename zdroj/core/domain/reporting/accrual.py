"""The old year's part of what is invoiced in the new one (art. 6 of the accounting act)."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from fractions import Fraction

from zdroj.core.domain.billing.invoice import Invoice
from zdroj.core.domain.common.money import times
from zdroj.core.domain.common.periods import Span
from zdroj.core.domain.reporting.budget import Income


def issued_after(year_end: date) -> Span:
    """The documents that count: the year's accounts are drawn up by the end of March."""
    return Span(date(year_end.year + 1, 1, 1), date(year_end.year + 1, 3, 31))


def accrued(document: Invoice, year_end: date) -> Iterator[tuple[Income, Decimal]]:
    """Net. A period that crosses the year's end is divided by days, line by line."""
    for sign, lines in ((-1, document.lines_before), (1, document.lines)):
        for line in lines:
            days = line.span if line.span and document.period.last > year_end else document.period
            if old := days.overlap(Span(date.min, year_end)):
                yield Income.of(line.service), sign * times(line.net, Fraction(old.days, days.days))
