"""What follows for a point from its tariff groups."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date

from zdroj.core.domain.common.periods import Span
from zdroj.core.domain.register.points import Point
from zdroj.core.domain.register.schedule import period_holding
from zdroj.core.domain.tariffs.tariff import GROUPED, SUPPLIED, Group, Tariffs, Unpriced


def cycle_of(point: Point, day: date, tariffs: Tariffs) -> int | None:
    """The months in the point's billing period, by its contract or else by its first group."""
    return point.cycle_months or next((group.cycle_months for group in groups_of(point, day, tariffs)), None)


def period_of_point(point: Point, day: date, tariffs: Tariffs) -> Span:
    """The point's own billing period that holds that day."""
    return period_holding(day, cycle_of(point, day, tariffs) or 3, point.read_month)


def groups_of(point: Point, day: date, tariffs: Tariffs) -> Iterator[Group]:
    """Those of its groups that the tariff knows, water first."""
    for service in GROUPED:
        if code := point.group_on(service, day, tariffs):
            with suppress(Unpriced):
                yield tariffs.price(service, code, max(day, tariffs.nearest(day).starts_on)).group


def needs_flat_rate(point: Point, tariffs: Tariffs) -> bool:
    """It takes water or sewage, and nothing says how much."""
    groups = groups_of(point, point.first_open_day, tariffs)
    return point.is_unmeasured and any(group.service in SUPPLIED and not group.declared for group in groups)


def takes_declared_use(point: Point, day: date, tariffs: Tariffs) -> bool:
    return point.is_unmeasured or any(group.declared for group in groups_of(point, day, tariffs))
