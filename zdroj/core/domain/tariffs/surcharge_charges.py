"""What a tariff's surcharge rules make of a lab result."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import ZERO, rounded, total
from zdroj.core.domain.tariffs.surcharge import Combine, Indicator, RateUnit, Rule, RuleKind, Surcharge


class RateNeeded(Refusal):
    """The tariff gives no rate for this exceedance."""

    def __init__(self, indicator: Indicator) -> None:
        super().__init__(
            f"{indicator.name}: z taryfy nie wynika stawka za to przekroczenie. Podaj stawkę netto za m³.",
            f"rate:{indicator.code}",
        )
        self.code = indicator.code


@dataclass(frozen=True, slots=True)
class Charge:
    """What one exceeded indicator costs."""

    indicator: Indicator
    value: Decimal
    rate: Decimal
    working: str
    kg_per_m3: Decimal | None = None
    """With it, the rate is per kilogram; without, per m³."""
    counts: bool = True

    @property
    def per_m3(self) -> Decimal:
        return self.rate * (self.kg_per_m3 or 1)

    @property
    def text(self) -> str:
        found = f"{polish.number(self.value)} {self.indicator.unit}".strip()
        verdict = "" if self.counts else " Nie dolicza się: liczy się tylko najwyższa stawka."
        return f"{self.indicator.name} {found} (wolno {self.indicator.allowed}): {self.working}.{verdict}"


@dataclass(frozen=True, slots=True)
class Item:
    """A charge for a volume: what becomes an invoice's line."""

    name: str
    quantity: Decimal
    unit: str
    price: Decimal
    net: Decimal
    working: str


def assess(
    surcharge: Surcharge,
    year: int,
    sewage_price: Decimal,
    values: Mapping[str, Decimal],
    agreed: Mapping[str, Decimal],
) -> list[Charge]:
    """`year` counts from 0. `agreed` holds rates per m³ that stand in place of the tariff's."""
    found = [
        (rule, charge)
        for rule in surcharge.rules
        for each in rule.indicators
        if each.code in values
        and (charge := _charge(rule, each, values[each.code], year, sewage_price, agreed.get(each.code)))
    ]
    rivals = [charge for rule, charge in found if rule.combine is Combine.HIGHEST]
    dearest = max(rivals, key=lambda charge: charge.per_m3, default=None)
    return [replace(each, counts=rule.combine is Combine.SUM or each is dearest) for rule, each in found]


def _charge(
    rule: Rule, indicator: Indicator, value: Decimal, year: int, price: Decimal, agreed: Decimal | None
) -> Charge | None:
    limit, number, money = indicator.limit, polish.number, polish.money
    if limit is None:
        raise Refusal(
            f"{indicator.name}: taryfa nie podaje wartości dopuszczalnej. Uzupełnij ją w edytorze taryfy."
        )
    excess = max(value - limit, (indicator.lower_limit or ZERO) - value)
    if excess <= 0:
        return None
    if agreed is not None:
        return Charge(indicator, value, agreed, f"stawka ustalona osobno, {money(agreed)} za m³")
    rates = rule.rates[min(year, len(rule.rates) - 1)] if rule.rates else ()
    if rule.kind is RuleKind.LOAD:
        working = f"{number(excess)} g ponad normę w każdym m³, po {money(rates[0])} za kg"
        return Charge(indicator, value, rates[0], working, excess / 1000)
    band = indicator.band(excess if rule.kind is RuleKind.EXCESS else value)
    if band >= len(rates):
        if rule.kind is RuleKind.ASK or not limit:
            raise RateNeeded(indicator)
        rate = rounded(excess * price / limit)
        working = f"({number(value)} / {number(limit)} − 1) × {money(price)} = {money(rate)} za m³"
        return Charge(indicator, value, rate, working)
    working = f"przekroczenie o {number(excess)}" if rule.kind is RuleKind.EXCESS else f"przedział {band + 1}"
    rate, product = rates[band], ""
    if rule.rate_unit is RateUnit.DEGREE:
        rate, product = rounded(excess * rate), f"{number(excess)} × {money(rate)} = "
    elif rule.rate_unit is RateUnit.PRICE:
        rate, product = rounded(rate * price), f"{number(rate)} × {money(price)} = "
    return Charge(indicator, value, rate, f"{working}, {product}{money(rate)} za m³")


def per_m3(charges: list[Charge]) -> Decimal:
    return total(charge.per_m3 for charge in charges if charge.counts)


def items(charges: list[Charge], volume: Decimal, extra_percent: int = 0) -> list[Item]:
    """One for each load, and one for all rates per m³ together."""
    extra = f" Za bezzasadne zgłoszenie poprawy doliczono {extra_percent}%." if extra_percent else ""

    def item(name: str, quantity: Decimal, unit: str, rate: Decimal, working: str) -> Item:
        price = rounded(rate * (100 + extra_percent) / 100)
        return Item(name, rounded(quantity, 6), unit, price, rounded(quantity * price), working + extra)

    counted = [charge for charge in charges if charge.counts]
    found = [
        item(
            c.indicator.code, c.kg_per_m3 * volume, "kg", c.rate, f"{c.text} Ścieki: {polish.volume(volume)}."
        )
        for c in counted
        if c.kg_per_m3
    ]
    if by_volume := [charge for charge in counted if not charge.kg_per_m3]:
        working = " ".join(charge.text for charge in charges if not charge.kg_per_m3)
        codes = ", ".join(charge.indicator.code for charge in by_volume)
        found.append(item(codes, volume, "m³", per_m3(by_volume), working))
    return found
