"""A point of supply with all its dated facts, and what has been billed at it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from enum import StrEnum

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.periods import DAY, Span, checked_day
from zdroj.core.domain.register.meters import Meter, MeterKind, Reading, Stretch
from zdroj.core.domain.register.scope import Scope
from zdroj.core.domain.tariffs.tariff import GROUPED, Service, Tariffs

FOREVER = date.max - DAY


@dataclass(frozen=True, slots=True)
class PastUse:
    until: date
    volume: Decimal


@dataclass(frozen=True, slots=True)
class Agreement:
    """What a contract says on paper, and no bill depends on."""

    number: str = ""
    signed_on: date | None = None
    owner: str = ""
    """Of the property, where the customer is its tenant."""


@dataclass(frozen=True, slots=True)
class Contract:
    id: int
    customer_id: int
    first_day: date
    last_day: date | None = None
    taken_over: bool = False
    """It is older than the register: `first_day` only follows the last reading billed elsewhere."""
    past: tuple[PastUse, ...] = ()
    """One entry per settlement, oldest first."""
    billed_to: Mapping[int, date] = field(default_factory=dict)
    """By meter id, the day of the last reading billed."""
    first_run_after: date | None = None
    """Runs up to this day pass it by: its first days were billed to the last owner, or by another program."""
    agreement: Agreement = Agreement()

    @property
    def span(self) -> Span:
        return Span(self.first_day, self.last_day or FOREVER)

    @property
    def settled_until(self) -> date | None:
        return self.past[-1].until if self.past else None

    def unbilled_from(self, meter: Meter) -> date:
        """The day of the reading that the next invoice starts from."""
        return self.billed_to.get(meter.id) or max(meter.fitted_on, self.first_day - DAY)


@dataclass(frozen=True, slots=True)
class Membership:
    """The tariff group for one service from a day on. An empty code means no such service."""

    service: Service
    starts_on: date
    code: str
    by_invoice: bool = False
    """Set by correcting the invoice that begins on `starts_on`: it takes in all of that invoice's water,
    whenever it was read, and none of the one before."""


@dataclass(frozen=True, slots=True)
class FlatRate:
    """m³ a month from a day on, and how they were arrived at. Zero ends the flat rate."""

    starts_on: date
    monthly: Decimal
    basis: str = ""


@dataclass(frozen=True, slots=True)
class DeclaredUse:
    """Water that no meter measured, as the fire brigade or the gmina reported it."""

    on: date
    volume: Decimal
    note: str
    billed_on: date
    """The day whose settlement takes it: later than `on` if the report came after the invoice."""
    id: int = 0


@dataclass(frozen=True, slots=True)
class Discount:
    """An amount off the price of each m³ of water, for days on which its quality was poor."""

    span: Span
    percent: int
    reason: str
    id: int = 0


class SampleKind(StrEnum):
    CONTROL = "control"
    ON_NOTICE = "on_notice"
    """Taken because the customer reported an improvement."""
    UNANNOUNCED = "unannounced"
    """The customer's own, of which the operator wasn't told beforehand."""

    @property
    def label(self) -> str:
        return _SAMPLE_LABELS[self]


_SAMPLE_LABELS = {
    SampleKind.CONTROL: "kontrola",
    SampleKind.ON_NOTICE: "rekontrola po zgłoszeniu poprawy",
    SampleKind.UNANNOUNCED: "niezapowiedziane badanie odbiorcy",
}


@dataclass(frozen=True, slots=True)
class Sample:
    """A lab result for the point's sewage, by indicator code. It stands until the next one."""

    on: date
    values: Mapping[str, Decimal]
    rates: Mapping[str, Decimal] = field(default_factory=dict)
    """Per m³, where the tariff gives none or another was agreed."""
    kind: SampleKind = SampleKind.CONTROL
    notified_on: date | None = None
    reference: str = ""
    id: int = 0


@dataclass(frozen=True, slots=True)
class Dwelling:
    """A point behind a building's main meter, with what has been settled at it."""

    point: "Point"
    since: date
    settled: tuple[Scope, ...]


@dataclass(frozen=True, slots=True)
class Place:
    """What a point is called and where it is."""

    number: str
    address: str
    village: str
    route: str = ""
    position: int | None = None
    """Its place on the route; without one, it goes by address after those that have one."""

    @property
    def full_address(self) -> str:
        return self.address if self.village in self.address else f"{self.address}, {self.village}"


@dataclass(frozen=True, slots=True)
class Point:
    id: int
    place: Place
    contracts: tuple[Contract, ...]
    """Oldest first, never overlapping, at least one."""
    memberships: tuple[Membership, ...]
    meters: tuple[Meter, ...] = ()
    flat_rates: tuple[FlatRate, ...] = ()
    suspensions: tuple[Span, ...] = ()
    cycle_months: int | None = None
    """The contract's billing period, where it isn't the group's."""
    building_id: int | None = None
    dwellings: tuple[Dwelling, ...] = ()
    rain_rates: tuple[FlatRate, ...] = ()
    declared: tuple[DeclaredUse, ...] = ()
    discounts: tuple[Discount, ...] = ()
    samples: tuple[Sample, ...] = ()
    read_month: int | None = None
    """A month in which its route is read, where the route has months of its own."""
    hold: str = ""
    """Why the clerk keeps it out of runs."""

    @property
    def settled_until(self) -> date | None:
        return max((c.settled_until for c in self.contracts if c.settled_until), default=None)

    @property
    def first_open_day(self) -> date:
        return self.settled_until + DAY if self.settled_until else self.contracts[0].first_day

    @property
    def is_unmeasured(self) -> bool:
        return not (self.meters or self.flat_rates)

    @property
    def unbilled_declared(self) -> list[DeclaredUse]:
        return [use for use in self.declared if use.billed_on >= self.first_open_day]

    def is_billed_on_or_after(self, day: date) -> bool:
        """A reading from just after a period is billed with it, so it may reach past the settled days."""
        return any(
            billed and billed >= day
            for contract in self.contracts
            for billed in (contract.settled_until, *contract.billed_to.values())
        )

    def billed_to(self, meter: Meter) -> date:
        """Readings up to this day are on an invoice."""
        return max(contract.billed_to.get(meter.id, date.min) for contract in self.contracts)

    def contract_on(self, day: date) -> Contract | None:
        return next((contract for contract in self.contracts if day in contract.span), None)

    def contract(self, contract_id: int) -> Contract:
        for contract in self.contracts:
            if contract.id == contract_id:
                return contract
        raise Refusal(f"W punkcie {self.place.number} nie ma już tej umowy.")

    def meter(self, meter_id: int) -> Meter:
        for meter in self.meters:
            if meter.id == meter_id:
                return meter
        raise Refusal(f"W punkcie {self.place.number} nie ma takiego wodomierza.")

    def with_reading(self, meter_id: int, reading: Reading) -> "Point":
        meters = (each.with_reading(reading) if each.id == meter_id else each for each in self.meters)
        return replace(self, meters=tuple(meters))

    def running_contract(self) -> Contract:
        contract = self.contracts[-1]
        if contract.last_day:
            raise Refusal(
                f"Umowa dla punktu {self.place.number} zakończyła się {polish.day(contract.last_day)}."
            )
        return contract

    def contract_after(self, contract: Contract) -> Contract | None:
        return next((each for each in self.contracts if each.first_day > contract.first_day), None)

    def successor(self, contract: Contract) -> Contract | None:
        """The contract of the owner to whom the point was handed over."""
        return self.contract_on(contract.last_day + DAY) if contract.last_day else None

    def group_on(self, service: Service, day: date, tariffs: Tariffs | None = None) -> str:
        """As it was assigned; or with `tariffs`, as it has passed through them by that day."""
        # A taken-over contract owes fees from before its first recorded day.
        known_on, found = max(day, self.contracts[0].first_day), None
        for membership in self.memberships:
            if membership.service is service and membership.starts_on <= known_on:
                found = membership
        if found and found.code and tariffs:
            return tariffs.code_on(service, found.code, found.starts_on, day)
        return found.code if found else ""

    def grouped_for(self, days: Span, used: Span) -> "Point":
        """With its groups as they apply to the settlement of those days, and of the water `used` on those."""
        if not any(each.by_invoice for each in self.memberships):
            return self
        memberships: list[Membership] = []
        for each in self.memberships:
            if each.by_invoice and each.starts_on > max(days.first, days.last):
                continue
            if each.by_invoice and each.starts_on <= days.first:
                each = replace(each, starts_on=min(each.starts_on, used.first))
            memberships.append(each)
        return replace(self, memberships=tuple(memberships))

    def groups_on(self, day: date, tariffs: Tariffs | None = None) -> dict[Service, str]:
        return {service: code for service in GROUPED if (code := self.group_on(service, day, tariffs))}

    def flat_rate_on(self, day: date) -> FlatRate | None:
        return _rate_on(self.flat_rates, day)

    def rain_rate_on(self, day: date) -> FlatRate | None:
        return _rate_on(self.rain_rates, day)

    def discount_on(self, day: date) -> Discount | None:
        return next((discount for discount in self.discounts if day in discount.span), None)

    def suspension_on(self, day: date) -> Span | None:
        return next((suspension for suspension in self.suspensions if day in suspension), None)

    def history(self, meter: Meter, since: date = date.min) -> list[Stretch]:
        """What that meter and those it replaced have measured, oldest first."""
        earlier = self.history(self.meter(meter.replaces_id), since) if meter.replaces_id else []
        return earlier + meter.measured(since)

    def uses_under(self, contract: Contract) -> list[PastUse]:
        """For charts: its settlements, after what the main meters showed under another program."""
        volumes: dict[date, Decimal] = {}
        for meter in self.meters if contract.id == self.contracts[0].id else ():
            if meter.earlier and meter.kind is MeterKind.MAIN:
                for each in replace(meter, readings=meter.readings[:1]).measured():
                    volumes[each.span.last] = volumes.get(each.span.last, 0) + each.volume
        return [*(PastUse(*each) for each in sorted(volumes.items())), *contract.past]


def _rate_on(rates: tuple[FlatRate, ...], day: date) -> FlatRate | None:
    current = next((rate for rate in reversed(rates) if rate.starts_on <= day), None)
    return current if current and current.monthly else None


def check_unsettled(point: Point, first_day: date, field: str) -> None:
    """A change that is to issue no corrections may begin only after the days that are billed."""
    checked_day(first_day, field)
    if point.settled_until and first_day <= point.settled_until:
        raise Refusal(
            f"Ten punkt jest rozliczony do {polish.day(point.settled_until)}. Podaj późniejszą datę "
            "albo zapisz zmianę razem z korektami.",
            field,
        )
    check_in_register(point, first_day, field)


def check_in_register(point: Point, first_day: date, field: str) -> None:
    if checked_day(first_day, field) < point.contracts[0].first_day:
        raise Refusal(f"Punkt jest w kartotece od {polish.day(point.contracts[0].first_day)}.", field)


def is_legalisation_due(point: Point, meter: Meter, by: date) -> bool:
    in_use = not meter.removed_on and not point.contracts[-1].last_day
    return in_use and meter.legalised_until is not None and meter.legalised_until <= by
