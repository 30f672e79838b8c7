"""Dates so far from today that they are more likely a slip than meant."""

from datetime import date

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal

DAYS_AHEAD = 120
DAYS_BACK = 300
"""Less than a year, so that last year's number typed by habit is caught."""


class FarDate(Refusal):
    """A date far from today: a mistake, unless the clerk confirms it."""


def is_far_ahead(day: date, today: date) -> bool:
    return (day - today).days > DAYS_AHEAD


def doubt_about(day: date, today: date, days_back: int = DAYS_BACK, days_ahead: int = DAYS_AHEAD) -> str:
    """Empty for a date that is near enough."""
    days = (day - today).days
    if -days_back <= days <= days_ahead:
        return ""
    months = round(abs(days) / 30.44)
    distance = (
        polish.count_months(months) if months < 24 else polish.count(months // 12, "rok", "lata", "lat")
    )
    return f"Data {polish.day(day)} {f'wypada za {distance}' if days > 0 else f'minęła {distance} temu'}."


def check_not_future(day: date, today: date) -> None:
    """For the date of something that has happened: a reading, a payment, a handover."""
    if day > today:
        raise Refusal(f"Ta data nie może być z przyszłości. Dziś jest {polish.day(today)}.")
