"""Tariffs as published, and the one in force on a day."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum
from functools import cache

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import ZERO
from zdroj.core.domain.common.periods import DAY, Span, add_months, edges
from zdroj.core.domain.common.text import bare
from zdroj.core.domain.tariffs.surcharge import Surcharge


class Service(StrEnum):
    WATER = "water"
    SEWAGE = "sewage"
    RAINWATER = "rainwater"
    WATER_FEE = "water_fee"
    SEWAGE_FEE = "sewage_fee"
    SURCHARGE = "surcharge"
    OTHER = "other"

    @property
    def label(self) -> str:
        return _SERVICE_LABELS[self]

    @property
    def by_volume(self) -> bool:
        return self in (Service.WATER, Service.SEWAGE, Service.RAINWATER)


_SERVICE_LABELS = {
    Service.WATER: "Woda",
    Service.SEWAGE: "Ścieki",
    Service.RAINWATER: "Wody opadowe",
    Service.WATER_FEE: "Abonament za wodę",
    Service.SEWAGE_FEE: "Abonament za ścieki",
    Service.SURCHARGE: "Opłata za przekroczenia",
    Service.OTHER: "Inne usługi",
}
SUPPLIED = (Service.WATER, Service.SEWAGE)
GROUPED = (*SUPPLIED, Service.RAINWATER)
"""The services that have tariff groups."""
WARNING_DAYS = 150
"""A new tariff is applied for 120 days before the old one ends; this leaves a month to prepare it."""
FEE_OF = {Service.WATER: Service.WATER_FEE, Service.SEWAGE: Service.SEWAGE_FEE}


class FeeBasis(StrEnum):
    PERIOD = "period"
    MONTH = "month"
    READING = "reading"
    """Per period, for each meter that measures the service."""


@dataclass(frozen=True, slots=True)
class Group:
    service: Service
    code: str
    description: str
    cycle_months: int
    prices: tuple[Decimal, ...]
    """Net, one for each tariff year in which the group exists."""
    fees: tuple[Decimal, ...]
    fee_per: FeeBasis = FeeBasis.PERIOD
    becomes: str = ""
    """The group that takes its customers after its last year."""
    takes_over: tuple[str, ...] = ()
    """The previous tariff's groups whose customers pass into this one."""
    deduction_group: str = ""
    """The water group whose fee each of its customers' deduction meters pays."""
    e_invoice: bool = False
    dwelling: bool = False
    """For a flat whose meter stands behind its building's main meter."""
    declared: bool = False
    """Billed by reported quantities, as water for fire-fighting is."""
    deduction: bool = False
    """For deduction meters, not for points: only its fee is ever charged."""


@dataclass(frozen=True, slots=True)
class OneOffFee:
    name: str
    prices: tuple[Decimal, ...]
    """By tariff year; the last goes on."""

    def price_in(self, year: int) -> Decimal:
        return self.prices[min(year, len(self.prices) - 1)]


@dataclass(frozen=True, slots=True)
class Subsidy:
    """What the council pays of each m³, net."""

    service: Service
    code: str
    span: Span
    per_m3: Decimal
    basis: str = ""
    id: int = 0


@dataclass(frozen=True, slots=True)
class Tariff:
    name: str
    years: int
    groups: Mapping[tuple[Service, str], Group]
    complaint_days: int = 14
    source: str = ""
    surcharge: Surcharge = Surcharge()  # noqa: RUF009 (frozen)
    one_off_fees: tuple[OneOffFee, ...] = ()
    cycle_by_contract: bool = False
    rainwater_as_sewage: bool = False
    """Rainwater has no groups of its own, and costs what the point's sewage does."""

    def group_in(self, service: Service, code: str, year: int) -> Group | None:
        """The group that serves the code's customers in that year, counted from 0."""
        group = self.groups.get((service, code))
        return self.groups[service, group.becomes] if group and year >= len(group.prices) else group

    def heir(self, service: Service, old_code: str) -> str:
        """Where the customers of one of the previous tariff's groups go."""
        heirs = (g.code for g in self.groups.values() if g.service is service and old_code in g.takes_over)
        return next(heirs, old_code)


@dataclass(frozen=True, slots=True)
class Price:
    group: Group
    per_m3: Decimal
    fee: Decimal
    subsidy: Decimal = ZERO


@dataclass(frozen=True, slots=True)
class DatedTariff:
    tariff: Tariff
    starts_on: date
    id: int = 0

    @property
    def ends_on(self) -> date:
        return add_months(self.starts_on, 12 * self.tariff.years) - DAY


class Unpriced(Refusal):
    """No tariff gives a price for that group on that day."""


class Tariffs:
    """All of an operator's tariffs, VAT rates and subsidies, on one timeline."""

    def __init__(
        self,
        dated: Iterable[DatedTariff],
        vat_rates: Iterable[tuple[date, str]],
        subsidies: Iterable[Subsidy] = (),
    ) -> None:
        self.subsidies = list(subsidies)
        self.dated = sorted(dated, key=lambda entry: entry.starts_on)
        self.vat_rates = sorted(vat_rates)
        years: list[tuple[date, DatedTariff, int]] = []
        for entry in self.dated:
            years = [year for year in years if year[0] < entry.starts_on]
            years += [(add_months(entry.starts_on, 12 * n), entry, n) for n in range(entry.tariff.years)]
        self._years = years
        self.change_days = [first_day for first_day, _, _ in years]
        self.price_changes = self.change_days + edges([subsidy.span for subsidy in self.subsidies])
        # A run asks the same few questions for every point.
        self.price, self.code_on = cache(self._price), cache(self._code_on)

    def in_force(self, day: date) -> DatedTariff | None:
        """After its last year a tariff goes on until the next one starts."""
        index = bisect_right(self.change_days, day)
        return self._years[index - 1][1] if index else None

    def nearest(self, day: date) -> DatedTariff:
        """The tariff in force, or the first one for a day before them all."""
        if not self.dated:
            raise Refusal("Nie ma jeszcze żadnej taryfy. Najpierw dodaj taryfę.")
        return self.in_force(day) or self.dated[0]

    def year_on(self, day: date) -> tuple[Tariff, int]:
        """The tariff in force, and its year counted from 0."""
        index = bisect_right(self.change_days, day)
        if not index:
            raise Unpriced(f"W dniu {polish.day(day)} nie obowiązywała jeszcze żadna taryfa.")
        _, entry, year = self._years[index - 1]
        return entry.tariff, year

    def _price(self, service: Service, code: str, day: date) -> Price:
        tariff, year = self.year_on(day)
        group = tariff.group_in(service, code, year)
        if group is None:
            raise Unpriced(f"Taryfa obowiązująca {polish.day(day)} nie ma grupy {code}.")
        subsidy = ZERO
        for each in self.subsidies:
            if (each.service, each.code) == (service, group.code) and day in each.span:
                subsidy = min(each.per_m3, group.prices[year])
        return Price(group, group.prices[year], group.fees[year], subsidy)

    def _code_on(self, service: Service, code: str, since: date, day: date) -> str:
        """What a group that was assigned on `since` has become by `day`."""
        for index, (first_day, entry, year) in enumerate(self._years):
            if first_day > day:
                break
            if index + 1 < len(self._years) and self.change_days[index + 1] <= since:
                continue
            if index and not year and first_day > since:
                code = entry.tariff.heir(service, code)
            if group := entry.tariff.group_in(service, code, year):
                code = group.code
        return code

    def vat_rate(self, day: date) -> str:
        earlier = [rate for starts_on, rate in self.vat_rates if starts_on <= day]
        return earlier[-1] if earlier else self.vat_rates[0][1]

    def vat_rate_of(self, entry: DatedTariff, today: date) -> str:
        """For showing its gross prices: today's, or that of its nearest day."""
        return self.vat_rate(Span(entry.starts_on, entry.ends_on).nearest(today))

    def groups(self, service: Service) -> dict[str, Group]:
        """Every group of every tariff, as the newest describes it."""
        return {
            group.code: group
            for entry in self.dated
            for group in entry.tariff.groups.values()
            if group.service is service
        }

    def any_tariff(self, has: Callable[[Tariff], object]) -> bool:
        return any(has(entry.tariff) for entry in self.dated)

    @property
    def has_rainwater(self) -> bool:
        return bool(self.groups(Service.RAINWATER)) or self.any_tariff(lambda each: each.rainwater_as_sewage)

    def any_group(self, has: Callable[[Group], object]) -> bool:
        return self.any_tariff(lambda tariff: any(map(has, tariff.groups.values())))

    def cycles(self) -> list[int]:
        """The lengths of billing periods, in months."""
        return sorted({group.cycle_months for entry in self.dated for group in entry.tariff.groups.values()})

    def checked_code(self, service: Service, code: str, field: str = "") -> str:
        """The group's code as its tariff spells it."""
        known = self.groups(service)
        if code in known:
            return code
        alike = [candidate for candidate in known if bare(candidate) == bare(code)]
        if len(alike) == 1:
            return alike[0]
        choice = polish.some_of(list(known) or ["brak"])
        raise Refusal(f"Taryfa nie ma grupy „{code}” ({service.label.lower()}). Są: {choice}", field)

    def expiry_notice(self, day: date) -> str | None:
        entry = self.in_force(day)
        if entry is None or day <= entry.ends_on:
            return None
        return (
            f"Taryfa „{entry.tariff.name}” skończyła się {polish.day(entry.ends_on)}. "
            "Do wejścia w życie nowej obowiązują jej ostatnie ceny."
        )

    def ending_notice(self, today: date) -> str | None:
        """While there is still time to apply for the next tariff."""
        if not self.dated or not 0 <= (self.dated[-1].ends_on - today).days <= WARNING_DAYS:
            return None
        last = self.dated[-1]
        return (
            f"Taryfa „{last.tariff.name}” kończy się {polish.day(last.ends_on)}, "
            "a następnej nie ma jeszcze w programie."
        )


def checked_groups(tariffs: Tariffs, groups: Mapping[Service, str]) -> dict[Service, str]:
    checked = {
        service: tariffs.checked_code(service, code, service) for service, code in groups.items() if code
    }
    if not checked:
        raise Refusal("Wybierz grupę taryfową dla wody, dla ścieków albo obie.", Service.WATER)
    if (water := checked.get(Service.WATER)) and tariffs.groups(Service.WATER)[water].deduction:
        raise Refusal(
            f"Grupa {water} jest dla wodomierzy odliczających, a nie dla całego punktu.", Service.WATER
        )
    return checked
