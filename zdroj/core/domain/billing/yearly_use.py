"""What a household must be told of its use each year (art. 4q of the water act)."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from zdroj.core.domain.common.money import total
from zdroj.core.domain.common.periods import add_months
from zdroj.core.domain.register.points import PastUse

_SLACK = timedelta(days=20)
"""A period's last day may differ by this much from year to year."""


@dataclass(frozen=True, slots=True)
class YearlyUse:
    """Earlier use, to be read with the invoice's own. A figure is None where too little is known."""

    rest_of_year: Decimal | None = None
    """In the twelve months that end with the invoice, before it."""
    year_before: Decimal | None = None
    period_year_before: Decimal | None = None


def yearly_use(past: Sequence[PastUse], last_day: date) -> YearlyUse:
    """A year is known once a settlement has ended at its start or before."""
    year_ago, two_ago = add_months(last_day, -12) + _SLACK, add_months(last_day, -24) + _SLACK
    if not past or past[0].until > year_ago:
        return YearlyUse()
    earlier = [each for each in past if two_ago < each.until <= year_ago]
    is_same_season = earlier and earlier[-1].until >= year_ago - 2 * _SLACK
    return YearlyUse(
        total(each.volume for each in past if each.until > year_ago),
        total(each.volume for each in earlier) if past[0].until <= two_ago else None,
        earlier[-1].volume if is_same_season else None,
    )


def compared(uses: Sequence[tuple[Decimal, YearlyUse]]) -> tuple[bool, Decimal, Decimal | None]:
    """For an invoice's points together: whether it is of whole years, the use, and that of a year before."""
    now = total(volume for volume, _ in uses)
    years, periods = [each.year_before for _, each in uses], [each.period_year_before for _, each in uses]
    if None not in years:
        return True, now + _known([each.rest_of_year for _, each in uses]), _known(years)
    return False, now, None if None in periods else _known(periods)


def _known(volumes: Sequence[Decimal | None]) -> Decimal:
    return total(filter(None, volumes))
