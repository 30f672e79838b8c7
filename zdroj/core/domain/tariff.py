"""Tariffs as published, and the one in force on a day."""

from bisect import bisect_right
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum

from zdroj.core.domain import polish
from zdroj.core.domain.errors import Refusal
from zdroj.core.domain.periods import DAY, add_months
from zdroj.core.domain.text import bare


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
FEE_OF = {Service.WATER: Service.WATER_FEE, Service.SEWAGE: Service.SEWAGE_FEE}


class FeeBasis(StrEnum):
    PERIOD = "period"
    MONTH = "month"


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


@dataclass(frozen=True, slots=True)
class Tariff:
    name: str
    years: int
    groups: Mapping[tuple[Service, str], Group]
    complaint_days: int = 14
    source: str = ""


@dataclass(frozen=True, slots=True)
class Price:
    group: Group
    per_m3: Decimal
    fee: Decimal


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
    """All of an operator's tariffs and VAT rates, on one timeline."""

    def __init__(self, dated: Iterable[DatedTariff], vat_rates: Iterable[tuple[date, str]]) -> None:
        self.dated = sorted(dated, key=lambda entry: entry.starts_on)
        self.vat_rates = sorted(vat_rates)
        years: list[tuple[date, DatedTariff, int]] = []
        for entry in self.dated:
            years = [year for year in years if year[0] < entry.starts_on]
            years += [(add_months(entry.starts_on, 12 * n), entry, n) for n in range(entry.tariff.years)]
        self._years = years
        self.change_days = [first_day for first_day, _, _ in years]

    def in_force(self, day: date) -> DatedTariff | None:
        """After its last year a tariff goes on until the next one starts."""
        index = bisect_right(self.change_days, day)
        return self._years[index - 1][1] if index else None

    def nearest(self, day: date) -> DatedTariff:
        """The tariff in force, or the first one for a day before them all."""
        if not self.dated:
            raise Refusal("Nie ma jeszcze żadnej taryfy. Najpierw dodaj taryfę.")
        return self.in_force(day) or self.dated[0]

    def price(self, service: Service, code: str, day: date) -> Price:
        index = bisect_right(self.change_days, day)
        if not index:
            raise Unpriced(f"W dniu {polish.day(day)} nie obowiązywała jeszcze żadna taryfa.")
        _, entry, year = self._years[index - 1]
        group = entry.tariff.groups.get((service, code))
        if group is None:
            raise Unpriced(f"Taryfa obowiązująca {polish.day(day)} nie ma grupy {code}.")
        if year >= len(group.prices):
            group = entry.tariff.groups[service, group.becomes]
        return Price(group, group.prices[year], group.fees[year])

    def vat_rate(self, day: date) -> str:
        earlier = [rate for starts_on, rate in self.vat_rates if starts_on <= day]
        return earlier[-1] if earlier else self.vat_rates[0][1]

    def groups(self, service: Service) -> dict[str, Group]:
        """Every group of every tariff, as the newest describes it."""
        return {
            group.code: group
            for entry in self.dated
            for group in entry.tariff.groups.values()
            if group.service is service
        }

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
        choice = ", ".join(list(known)[:12]) + ("…" if len(known) > 12 else "")
        raise Refusal(
            f"Taryfa nie ma grupy „{code}” ({service.label.lower()}). Są: {choice or 'brak'}.", field
        )

    def expiry_notice(self, day: date) -> str | None:
        entry = self.in_force(day)
        if entry is None or day <= entry.ends_on:
            return None
        return (
            f"Taryfa „{entry.tariff.name}” skończyła się {polish.day(entry.ends_on)}. "
            "Do wejścia w życie nowej obowiązują jej ostatnie ceny."
        )
