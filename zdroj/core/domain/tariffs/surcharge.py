"""A tariff's rules of surcharges for industrial sewage."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import StrEnum

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import ZERO
from zdroj.core.domain.common.text import bare

PLACES = 5
"""Decimals of a lab value or a limit."""


class RuleKind(StrEnum):
    LOAD = "load"
    """So much per kilogram above the limit."""
    BANDS = "bands"
    """By the band that the value falls in."""
    EXCESS = "excess"
    """By the band that its distance from the limit falls in."""
    RATIO = "ratio"
    """(value / limit − 1) × the price of sewage."""
    ASK = "ask"
    """The clerk enters the rate."""


class RateUnit(StrEnum):
    M3 = "m3"
    DEGREE = "degree"
    """Per m³ and per unit of the excess."""
    PRICE = "price"
    """A multiple of the price of sewage."""


class Combine(StrEnum):
    SUM = "sum"
    HIGHEST = "highest"
    """Of all indicators under such rules, only the dearest counts."""


class CountsFrom(StrEnum):
    SAMPLE_DAY = "sample_day"
    READING = "reading"
    """From the meter's value on the day of sampling, which is the day after by days."""


class Unannounced(StrEnum):
    """What comes of a better result that the customer had taken without telling the operator."""

    COUNTS = "counts"
    NEXT_READING = "next_reading"
    IGNORED = "ignored"


@dataclass(frozen=True, slots=True)
class Indicator:
    code: str
    name: str
    limit: Decimal | None
    """None where the published one can't be read."""
    unit: str = "mg/l"
    lower_limit: Decimal | None = None
    tops: tuple[Decimal, ...] = ()
    open_tops: tuple[Decimal, ...] = ()
    """The tops that belong to the next band: "less than 5", not "up to 5"."""

    def band(self, measure: Decimal) -> int:
        return sum(measure > top or (measure == top and top in self.open_tops) for top in self.tops)

    @property
    def allowed(self) -> str:
        if self.limit is None:
            return "do uzupełnienia"
        lowest = "do " if self.lower_limit is None else f"{polish.number(self.lower_limit)}–"
        return f"{lowest}{polish.number(self.limit)} {self.unit}".strip()


@dataclass(frozen=True, slots=True)
class Rule:
    kind: RuleKind
    indicators: tuple[Indicator, ...]
    rates: tuple[tuple[Decimal, ...], ...] = ()
    """A row for each tariff year, with a rate for each band. The last row goes on."""
    rate_unit: RateUnit = RateUnit.M3
    combine: Combine = Combine.SUM
    then_ratio: bool = False
    """Above the last top, the ratio's formula takes the place of a rate."""

    def rates_needed(self, indicator: Indicator) -> int:
        if self.kind in (RuleKind.BANDS, RuleKind.EXCESS):
            return len(indicator.tops) + (not self.then_ratio)
        return int(self.kind is RuleKind.LOAD)

    def check(self) -> None:
        for indicator in self.indicators:
            needed, tops, code = self.rates_needed(indicator), indicator.tops, indicator.code
            if {len(row) for row in self.rates} != ({needed} if needed else set()):
                raise Refusal(f"Liczba stawek w każdym roku powinna dla {code} wynosić {needed}.", "rates")
            start = ZERO if self.kind is RuleKind.EXCESS else indicator.limit or ZERO
            if list(tops) != sorted(set(tops)) or any(top <= start for top in tops):
                raise Refusal(f"Granice przedziałów {code} muszą rosnąć od wartości dopuszczalnej.", "tops")
            if not set(indicator.open_tops) <= set(tops):
                raise Refusal(f"Wskaźnik {code} nie ma takiej granicy przedziału.", "open_tops")
            if (lower := indicator.lower_limit) is not None:
                if self.kind not in (RuleKind.EXCESS, RuleKind.ASK):
                    raise Refusal(f"Ta zasada nie pozwala na dolną granicę ({code}).", "lower_limit")
                if indicator.limit is not None and lower >= indicator.limit:
                    raise Refusal(f"Dolna granica {code} musi być niższa od górnej.", "lower_limit")


@dataclass(frozen=True, slots=True)
class Surcharge:
    rules: tuple[Rule, ...] = ()
    counts_from: CountsFrom = CountsFrom.SAMPLE_DAY
    unannounced_retest: Unannounced = Unannounced.COUNTS
    improvement_from_notice: bool = False
    """A better result holds from the day on which the customer reported the improvement."""
    unfounded_notice_percent: int = 0
    """Added to the charge when a reported improvement turns out to be none."""

    @property
    def indicators(self) -> list[Indicator]:
        return [indicator for rule in self.rules for indicator in rule.indicators]

    def rule_of(self, code: str) -> Rule | None:
        return next((rule for rule in self.rules if any(each.code == code for each in rule.indicators)), None)

    def without(self, code: str) -> "Surcharge":
        rules = [replace(r, indicators=tuple(i for i in r.indicators if i.code != code)) for r in self.rules]
        return replace(self, rules=tuple(rule for rule in rules if rule.indicators))

    def with_rule(self, rule: Rule, instead_of: str = "", *, for_all: bool = False) -> "Surcharge":
        """Its one indicator replaces `instead_of`. `for_all` gives its terms to that one's fellows too."""
        (new,), old = rule.indicators, self.rule_of(instead_of)
        if any(bare(each.code) == bare(new.code) for each in self.without(instead_of).indicators):
            raise Refusal(f"Wskaźnik {new.code} już jest w taryfie.", "code")
        if old and (for_all or replace(old, indicators=(new,)) == rule):
            rule = replace(rule, indicators=tuple(new if i.code == instead_of else i for i in old.indicators))
            rules = tuple(rule if each is old else each for each in self.rules)
        else:
            rules = (*self.without(instead_of).rules, rule)
        rule.check()
        return replace(self, rules=rules)

    def checked_code(self, text: str) -> str:
        for indicator in self.indicators:
            if bare(text) in (bare(indicator.code), bare(indicator.name)):
                return indicator.code
        known = ", ".join(indicator.code for indicator in self.indicators)
        raise Refusal(f"Taryfa nie ma opłaty za wskaźnik „{text}”. Są: {known or 'brak'}.")


def yearly_rates(typed: Sequence[tuple[Decimal, ...]]) -> tuple[tuple[Decimal, ...], ...]:
    """A year left empty is as the one before it. The last row goes on, so its repeats are dropped."""
    rows = [next(filter(None, typed[year::-1]), ()) for year in range(len(typed))]
    while rows[1:] and rows[-1] == rows[-2]:
        rows.pop()
    return tuple(rows)
