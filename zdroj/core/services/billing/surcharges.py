"""Lab results for industrial sewage: recording them, and what they cost."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from zdroj.core.domain.billing.exceedance import Stage, stages
from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal, blaming
from zdroj.core.domain.common.money import checked_number, total
from zdroj.core.domain.common.periods import checked_day
from zdroj.core.domain.common.text import bare, checked_text
from zdroj.core.domain.office.parties import Customer
from zdroj.core.domain.register.points import Place, Point, Sample, SampleKind
from zdroj.core.domain.tariffs.surcharge import PLACES, Surcharge
from zdroj.core.domain.tariffs.surcharge_charges import Charge, Item, assess, items
from zdroj.core.domain.tariffs.tariff import Service, Tariff, Tariffs
from zdroj.core.services.billing.issuing import Issued
from zdroj.core.services.billing.repairing import Request, repairing
from zdroj.core.services.tariffs.tariffs import read_tariffs
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.register import customers as customer_store
from zdroj.core.storage.register import points as point_store
from zdroj.core.storage.register import special_terms


@dataclass(frozen=True, slots=True)
class Quote:
    charges: list[Charge]
    items: list[Item]

    @property
    def net(self) -> Decimal:
        return total(item.net for item in self.items)


@dataclass(frozen=True, slots=True)
class Exceedance:
    point_id: int
    place: Place
    customer: Customer
    since: date


def _by_code(rules: Surcharge, given: Mapping[str, Decimal], places: int, field: str) -> dict[str, Decimal]:
    found: dict[str, Decimal] = {}
    for name, value in given.items():
        code = rules.checked_code(name)
        if code in found:
            raise Refusal(f"Wskaźnik {code} podano dwa razy.")
        found[code] = checked_number(value, places, f"{field}:{code}")
    return found


def _checked_values(rules: Surcharge, given: Mapping[str, Decimal]) -> dict[str, Decimal]:
    values = _by_code(rules, given, PLACES, "value")
    if not values:
        raise Refusal("Podaj wynik co najmniej jednego wskaźnika.")
    for code, value in values.items():
        if bare(code).startswith("ph") and value > 14:
            raise Refusal("Odczyn pH mieści się między 0 a 14.", f"value:{code}")
    return values


def quote(
    tariff: Tariff,
    year: int,
    volume: Decimal,
    values: Mapping[str, Decimal],
    rates: Mapping[str, Decimal] | None = None,
    group: str = "",
) -> Quote:
    """With no register: `year` counts from 1, and the price of sewage is `group`'s or the first group's."""
    if not 1 <= year <= tariff.years:
        raise Refusal(f"Ta taryfa nie ma roku {year}. Liczba jej lat: {tariff.years}.")
    codes = [code for service, code in tariff.groups if service is Service.SEWAGE]
    sewage = tariff.group_in(Service.SEWAGE, group or next(iter(codes), ""), year - 1)
    if sewage is None:
        raise Refusal(f"Taryfa nie ma grupy ścieków „{group}”.")
    rules = tariff.surcharge
    agreed = _by_code(rules, rates or {}, 2, "rate")
    charges = assess(rules, year - 1, sewage.prices[year - 1], _checked_values(rules, values), agreed)
    return Quote(charges, items(charges, checked_number(volume, 3)))


def _checked_sample(point: Point, sample: Sample, tariffs: Tariffs) -> Sample:
    with blaming("on"):
        rules = tariffs.year_on(checked_day(sample.on))[0].surcharge
        if not point.group_on(Service.SEWAGE, sample.on):
            raise Refusal("W tym dniu punkt nie odprowadzał ścieków.")
        if any(other.on == sample.on and other.id != sample.id for other in point.samples):
            raise Refusal(f"Z {polish.day(sample.on)} jest już wynik. Popraw go, zamiast dodawać drugi.")
    notified_on = sample.notified_on if sample.kind is SampleKind.ON_NOTICE else None
    earlier = max(
        (each.on for each in point.samples if each.on < sample.on and each.id != sample.id), default=None
    )
    if sample.kind is not SampleKind.CONTROL and earlier is None:
        raise Refusal("Pierwszy wynik w punkcie musi pochodzić z kontroli.", "kind")
    if notified_on and earlier and not earlier < notified_on <= sample.on:
        raise Refusal(
            f"Zgłoszenie musi wypadać po poprzednim badaniu ({polish.day(earlier)}) i nie po tym.",
            "notified_on",
        )
    return replace(
        sample,
        values=_checked_values(rules, sample.values),
        rates=_by_code(rules, sample.rates, 2, "rate"),
        notified_on=notified_on,
        reference=checked_text(sample.reference, "reference", 120, required=False),
    )


def _stage_of(point: Point, sample: Sample, tariffs: Tariffs) -> Stage:
    samples = sorted([*(s for s in point.samples if s.id != sample.id), sample], key=lambda each: each.on)
    found = stages(replace(point, samples=tuple(samples)), tariffs)
    return next(stage for stage in found if stage.sample is sample)


def try_sample(point: Point, sample: Sample, tariffs: Tariffs) -> Stage:
    """What it would mean, with nothing saved."""
    return _stage_of(point, _checked_sample(point, sample, tariffs), tariffs)


def record_sample(db: Database, point_id: int, sample: Sample, request: Request) -> list[Issued]:
    """A sample with an id replaces that one. Days that are billed already get their corrections at once."""
    with repairing(db, request, if_needed=True) as repairer:
        point = repairer.watch(point_id)
        sample = try_sample(point, sample, repairer.tariffs).sample
        special_terms.void_sample(repairer.connection, sample.id)
        special_terms.add_sample(repairer.connection, point_id, sample)
        return repairer.repair()


def withdraw_sample(db: Database, point_id: int, sample: Sample, request: Request) -> list[Issued]:
    with repairing(db, request, if_needed=True) as repairer:
        repairer.watch(point_id)
        special_terms.void_sample(repairer.connection, sample.id)
        return repairer.repair()


def ongoing_exceedances(connection: Connection, tariffs: Tariffs) -> list[Exceedance]:
    """Those that no later result has ended."""
    found = []
    for point in point_store.load_some(connection, special_terms.sampled_point_ids(connection)):
        try:
            last = [stage for stage in stages(point, tariffs) if stage.span][-1]
        except Refusal:
            continue  # the run holds the point, and says why
        if last.charges and not point.contracts[-1].last_day:
            customer = customer_store.load(connection, point.contracts[-1].customer_id)
            found.append(Exceedance(point.id, point.place, customer, last.sample.on))
    return found


def get_stages(db: Database, point_id: int) -> list[Stage]:
    with db.read() as connection:
        return stages(point_store.load(connection, point_id), read_tariffs(connection))
