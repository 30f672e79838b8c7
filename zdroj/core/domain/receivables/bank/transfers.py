"""Bank statements and their transfers, whatever the file's format."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import total
from zdroj.core.domain.common.text import bare

_TRUSTED_REFERENCE = 10
"""A shorter one may be just the entry's place in its statement."""


@dataclass(frozen=True, slots=True)
class Transfer:
    on: date
    amount: Decimal
    """Below zero for money that left the account."""
    title: str = ""
    payer: str = ""
    payer_account: str = ""
    paid_into: str = ""
    """The customer's own account, whole or its last digits, where the bank names it."""
    reference: str = ""
    is_reversal: bool = False

    @property
    def is_credit(self) -> bool:
        return self.amount > 0 and not self.is_reversal

    @property
    def takes_back(self) -> bool:
        return self.amount < 0 and self.is_reversal


@dataclass(frozen=True, slots=True)
class Origin:
    """What is kept of a transfer's statement."""

    format: str
    account: str = ""
    opening: Decimal | None = None
    closing: Decimal | None = None
    is_one_day: bool = False


@dataclass(frozen=True, slots=True)
class Statement:
    origin: Origin
    transfers: list[Transfer]
    currency: str = "PLN"
    is_interim: bool = False
    """A report from within the day, whose entries come again in the day's statement."""

    def check(self) -> None:
        opening, closing = self.origin.opening, self.origin.closing
        if self.currency != "PLN":
            raise Refusal(f"Wyciąg jest w walucie {self.currency}, a program rozlicza tylko złote.")
        if opening is not None and closing is not None:
            moved = total(transfer.amount for transfer in self.transfers)
            if difference := closing - opening - moved:
                raise Refusal(
                    f"Wyciąg się nie zgadza o {polish.money(difference)}: saldo początkowe "
                    f"{polish.money(opening)}, operacje {polish.money(moved)}, saldo końcowe "
                    f"{polish.money(closing)}. Pobierz plik z banku jeszcze raz."
                )


def fingerprint(transfer: Transfer) -> tuple[date, Decimal, str]:
    return transfer.on, transfer.amount, bare(transfer.title)


def _differ(one: str, other: str) -> bool:
    return bool(one and other and one != other)


def are_distinct(one: Transfer, its: Origin, other: Transfer, others: Origin) -> bool:
    """Whether two transfers with one fingerprint, from two statements, are provably not the same one."""
    if _differ(its.account, others.account) or _differ(one.payer_account, other.payer_account):
        return True
    if _differ(one.paid_into[-12:], other.paid_into[-12:]):
        return True
    if its.format != others.format:
        return False
    if _differ(bare(one.payer), bare(other.payer)):
        return True
    if min(len(one.reference), len(other.reference)) >= _TRUSTED_REFERENCE:
        return one.reference != other.reference
    if its.opening is None or others.opening is None or its.opening == others.opening:
        return False
    # Statements that follow one another within a day share none of their entries.
    follow = its.opening == others.closing or others.opening == its.closing
    return follow or (its.is_one_day and others.is_one_day and its.closing != others.closing)
