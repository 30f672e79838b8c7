"""How an account moved over a span of days, and how its money divides among the budget's headings."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, replace
from decimal import Decimal
from enum import StrEnum

from zdroj.core.domain.account import Account
from zdroj.core.domain.entries import Entry, EntryKind, Method
from zdroj.core.domain.money import ZERO, rounded, total
from zdroj.core.domain.tariff import Service
from zdroj.core.domain.text import checked_text


@dataclass(frozen=True, slots=True)
class Turnover:
    """opening + brought_in + charged − paid + refunded − written_off + interest_paid = closing."""

    opening: Decimal = ZERO
    brought_in: Decimal = ZERO
    """Balances taken over from an earlier program."""
    charged: Decimal = ZERO
    paid: Decimal = ZERO
    refunded: Decimal = ZERO
    written_off: Decimal = ZERO
    closing: Decimal = ZERO
    overdue: Decimal = ZERO
    overpaid: Decimal = ZERO
    paid_in_cash: Decimal = ZERO
    refunded_in_cash: Decimal = ZERO
    interest_opening: Decimal = ZERO
    interest_accrued: Decimal = ZERO
    interest_paid: Decimal = ZERO
    interest_waived: Decimal = ZERO
    interest_closing: Decimal = ZERO

    @property
    def not_yet_due(self) -> Decimal:
        return self.closing + self.overpaid - self.overdue


def summed_turnover(some: Iterable[Turnover]) -> Turnover:
    listed = list(some)
    return Turnover(*(total(getattr(each, field.name) for each in listed) for field in fields(Turnover)))


def turnover(entries: Iterable[Entry], before: Account, after: Account) -> Turnover:
    moved: dict[EntryKind, Decimal] = defaultdict(lambda: ZERO)
    cash: dict[EntryKind, Decimal] = defaultdict(lambda: ZERO)
    for entry in entries:
        if before.day < entry.on <= after.day:
            moved[entry.kind] += entry.signed
            if entry.method in (Method.CASH, Method.COLLECTOR):
                cash[entry.kind] += entry.signed

    def grown(name: str) -> Decimal:
        return total(getattr(d, name) for d in after.debts) - total(getattr(d, name) for d in before.debts)

    return Turnover(
        before.balance,
        moved[EntryKind.OPENING],
        moved[EntryKind.INVOICE] + moved[EntryKind.CORRECTION],
        moved[EntryKind.PAYMENT],
        moved[EntryKind.REFUND],
        moved[EntryKind.WRITE_OFF],
        after.balance,
        after.overdue,
        after.overpayment,
        cash[EntryKind.PAYMENT],
        cash[EntryKind.REFUND],
        before.interest,
        grown("interest"),
        grown("interest_paid"),
        grown("interest_waived"),
        after.interest,
    )


class Source(StrEnum):
    WATER = "Woda"
    SEWAGE = "Ścieki"
    OTHER = "Inne usługi"
    VAT = "VAT"

    @staticmethod
    def of(service: Service) -> "Source":
        if service in (Service.WATER, Service.WATER_FEE):
            return Source.WATER
        return Source.OTHER if service is Service.OTHER else Source.SEWAGE


def divided(amount: Decimal, weights: Mapping[Source, Decimal]) -> dict[Source, Decimal]:
    """In proportion, and adding up to the grosz. What has no invoice behind it counts as water."""
    whole, running, given, shares = total(weights.values()), ZERO, ZERO, {}
    if not whole:
        return {Source.WATER: amount}
    for source, weight in weights.items():
        running += weight
        shares[source] = rounded(amount * running / whole) - given
        given += shares[source]
    return shares


@dataclass(frozen=True, slots=True)
class Bookkeeping:
    """The office's own budget classification and accounts. The defaults are the usual ones."""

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

    def checked(self) -> "Bookkeeping":
        return replace(
            self, **{f.name: checked_text(getattr(self, f.name), f.name, 40) for f in fields(self)}
        )
