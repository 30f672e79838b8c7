"""A draft tariff, run over the last twelve months' real use beside today's prices."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal

from zdroj.core.domain.billing.charges import price_scope
from zdroj.core.domain.billing.invoice import Section, sum_of
from zdroj.core.domain.billing.repair import with_estimates_settled
from zdroj.core.domain.billing.usage import Hold
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import ZERO, total
from zdroj.core.domain.common.periods import DAY, FIRST_YEAR, Span, add_months
from zdroj.core.domain.common.progress import Progress, silent
from zdroj.core.domain.register.points import Point
from zdroj.core.domain.register.scope import Scope
from zdroj.core.domain.tariffs.tariff import FEE_OF, DatedTariff, Service, Tariff, Tariffs
from zdroj.core.services.office.office import read_office
from zdroj.core.services.tariffs.tariffs import read_tariffs
from zdroj.core.storage.billing import calendar as calendar_store
from zdroj.core.storage.database import Database
from zdroj.core.storage.register import points as point_store
from zdroj.core.storage.register import settlements as settlement_store

_SERVICE_OF_FEE = {fee: service for service, fee in FEE_OF.items()}


@dataclass(slots=True)
class Revenue:
    """What a tariff brings in: net, with standing fees."""

    volume: Decimal = ZERO
    now: Decimal = ZERO
    draft: Decimal = ZERO


@dataclass(frozen=True, slots=True, order=True)
class Household:
    """What one point pays in a year, gross."""

    volume: Decimal
    now: Decimal
    draft: Decimal
    groups: tuple[str, ...]


@dataclass(slots=True)
class Forecast:
    name: str
    year: int
    days: Span
    is_sample: bool
    by_group: dict[tuple[Service, str], Revenue] = field(default_factory=lambda: defaultdict(Revenue))
    """By today's groups."""
    typical: Household | None = None
    left_out: list[str] = field(default_factory=list)
    """Points that one of the two tariffs can't price."""


def _all_the_time(tariff: Tariff, year: int, vat_rate: str) -> Tariffs:
    """One year's prices, as if they had always applied."""
    groups = {}
    for service, code in tariff.groups:
        if group := tariff.group_in(service, code, year):
            groups[service, code] = replace(group, prices=(group.prices[year],), fees=(group.fees[year],))
    since = date(FIRST_YEAR, 1, 1)
    return Tariffs([DatedTariff(replace(tariff, years=1, groups=groups), since)], [(since, vat_rate)])


def _sections(point: Point, scopes: Sequence[Scope], codes: Sequence[str], prices: Tariffs) -> list[Section]:
    memberships = tuple(replace(each, code=code) for each, code in zip(point.memberships, codes, strict=True))
    plain = replace(point, memberships=memberships, discounts=(), samples=())
    plain = with_estimates_settled(plain, scopes)
    return [price_scope(plain, scope, prices) for scope in scopes]


def forecast(db: Database, draft: Tariff, year: int, today: date, progress: Progress = silent) -> Forecast:
    """`year` counts from 1. Subsidies, discounts and surcharges are left out of both sides."""
    with db.read() as connection:
        tariffs, last_day = read_tariffs(connection), calendar_store.last_run_day(connection)
        if last_day is None:
            raise Refusal("Nie ma jeszcze rozliczonego zużycia, na którym można sprawdzić taryfę.")
        days = Span(add_months(last_day + DAY, -12), last_day)
        result = Forecast(draft.name, year, days, read_office(connection).is_demo)
        vat_rate = tariffs.vat_rate(today)
        now, then = _all_the_time(*tariffs.year_on(today), vat_rate), _all_the_time(draft, year - 1, vat_rate)
        scopes: dict[int, list[Scope]] = defaultdict(list)
        for settled in settlement_store.ending_in(connection, days):
            scopes[settled.point_id].append(settled.scope)
        result.days = Span(min(each.period.first for own in scopes.values() for each in own), last_day)
        households = []
        for point in point_store.each(connection, progress):
            members, own = point.memberships, scopes.get(point.id, [])
            codes = [m.code and tariffs.code_on(m.service, m.code, m.starts_on, today) for m in members]
            heirs = [draft.heir(m.service, code) for m, code in zip(members, codes, strict=True)]
            try:
                before, after = _sections(point, own, codes, now), _sections(point, own, heirs, then)
            except Hold:
                result.left_out.append(point.place.number)
                continue
            _count(result, point.groups_on(today, tariffs), before, after)
            if sum(scope.days.days for scope in own) >= result.days.days:
                bills = [total(sum_of(each.lines).gross for each in side) for side in (before, after)]
                volume, groups = total(each.volume for each in before), point.groups_on(today, tariffs)
                households.append(Household(volume, bills[0], bills[1], tuple(groups.values())))
    result.typical = _typical(households)
    return result


def _count(result: Forecast, groups: dict[Service, str], before: list[Section], after: list[Section]) -> None:
    for is_draft, sections in enumerate((before, after)):
        for line in (line for section in sections for line in section.lines):
            service = _SERVICE_OF_FEE.get(line.service, line.service)
            revenue = result.by_group[service, groups.get(service, line.group)]
            if is_draft:
                revenue.draft += line.net
            else:
                revenue.now += line.net
                revenue.volume += line.quantity if line.service.by_volume else 0


def _typical(households: list[Household]) -> Household | None:
    """The median user among the points with the commonest groups."""
    for groups, _ in Counter(each.groups for each in households).most_common(1):
        alike = sorted(each for each in households if each.groups == groups)
        return alike[len(alike) // 2]
    return None
