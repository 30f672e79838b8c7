"""The budget's headings of income, and the office's own codes for them."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, replace
from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import Any

from zdroj.core.domain.common.money import ZERO, rounded, total
from zdroj.core.domain.common.text import checked_text
from zdroj.core.domain.office.parties import Customer, Operator
from zdroj.core.domain.receivables.entries import Cost
from zdroj.core.domain.tariffs.tariff import Service


class Income(StrEnum):
    WATER = "Woda"
    SEWAGE = "Ścieki"
    OTHER = "Inne usługi"
    VAT = "VAT"

    @staticmethod
    def of(service: Service) -> "Income":
        if service in (Service.WATER, Service.WATER_FEE):
            return Income.WATER
        return Income.OTHER if service is Service.OTHER else Income.SEWAGE

    @property
    def services(self) -> tuple[Service, ...]:
        return tuple(each for each in Service if self in (Income.of(each), Income.VAT))


def sector_of(debtor: Customer, seller: Operator) -> str:
    return "Własne jednostki (nie wchodzą do Rb-N)" if seller.is_itself(debtor) else debtor.sector


def divided(amount: Decimal, weights: Mapping[Income, Decimal]) -> dict[Income, Decimal]:
    """In proportion, and adding up to the grosz. What has no invoice behind it counts as water."""
    whole, running, given, shares = total(weights.values()), ZERO, ZERO, {}
    if not whole:
        return {Income.WATER: amount}
    for source, weight in weights.items():
        running += weight
        shares[source] = rounded(amount * running / whole) - given
        given += shares[source]
    return shares


@dataclass(frozen=True, slots=True)
class Classification:
    """The budget's codes from one day on."""

    since: date
    water: str
    sewage: str
    other: str
    interest: str
    court_costs: str
    other_costs: str
    is_confirmed: bool = True

    def code_of(self, source: Income | Cost) -> str:
        if isinstance(source, Cost):
            return self.court_costs if source is Cost.COURT else self.other_costs
        return dict(zip(Income, (self.water, self.sewage, self.other, "poza dochodami"), strict=True))[source]

    def with_paragraphs(self, since: date, paragraphs: Mapping[str, str]) -> "Classification":
        """A proposal for new paragraphs. The office's own division and chapter stay."""
        codes = {name: _with_paragraph(getattr(self, name), paragraphs[name]) for name in CODES}
        return Classification(since=since, is_confirmed=False, **codes)


def _with_paragraph(code: str, paragraph: str) -> str:
    """The old one is the last group of four digits, or a last group of three."""
    if found := list(re.finditer(r"(?<!\d)(\d{4}(?!\d)|0\d\d$)", code)):
        return code[: found[-1].start()] + paragraph + code[found[-1].end() :]
    return f"{code}-{paragraph}"


CODES = ("water", "sewage", "other", "interest", "court_costs", "other_costs")


@dataclass(frozen=True, slots=True)
class Bookkeeping:
    """The office's accounts, and its budget classification before any in `later`."""

    water: str = "400-40002-0830"
    sewage: str = "900-90001-0830"
    other: str = "400-40002-0830"
    interest: str = "400-40002-0920"
    receivables: str = "221"
    revenue: str = "720"
    vat: str = "225"
    bank: str = "130"
    cash: str = "101"
    write_offs: str = "761"
    interest_revenue: str = "750"
    court_costs: str = "400-40002-0630"
    other_costs: str = "400-40002-0640"
    costs_revenue: str = "760"
    allowances: str = "290"
    accruals: str = "640"
    later: tuple[Classification, ...] = ()

    def on(self, day: date) -> Classification:
        first = Classification(date.min, **{name: getattr(self, name) for name in CODES})
        return max((each for each in (first, *self.later) if each.since <= day), key=lambda each: each.since)

    def proposing(self, since: date, paragraphs: Mapping[str, str]) -> "Bookkeeping":
        """Unless the office has codes of its own from that day."""
        if any(each.since == since and each.is_confirmed for each in self.later):
            return self
        others = replace(self, later=tuple(each for each in self.later if each.since != since))
        return replace(self, later=(*others.later, others.on(since).with_paragraphs(since, paragraphs)))

    def checked(self) -> "Bookkeeping":
        def texts(of: object, names: Iterable[str], prefix: str = "") -> dict[str, Any]:
            return {name: checked_text(getattr(of, name), f"{prefix}{name}", 40) for name in names}

        later = tuple(replace(each, **texts(each, CODES, f"{each.since.year}_")) for each in self.later)
        return replace(self, later=later, **texts(self, (f.name for f in fields(self) if f.name != "later")))
