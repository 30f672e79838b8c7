"""Bank statements and their transfers, whatever the file's format."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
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
    is_batch: bool = False
    """Several payments that the file doesn't tell apart. Only the clerk books it."""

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
    may_repeat: int | None = None
    """The id of an earlier transfer that this one may be again. Only the clerk books it."""


@dataclass(frozen=True, slots=True)
class Statement:
    origin: Origin
    transfers: list[Transfer]
    currency: str = "PLN"
    is_interim: bool = False
    """A report from within the day, whose entries come again in the day's statement."""
    balances: Sequence[Decimal] = ()
    """After each transfer, where the file has them."""

    @property
    def gaps(self) -> int:
        """How many operations start from a balance that no other leaves, the first aside, in any order."""
        before = Counter(
            after - each.amount for each, after in zip(self.transfers, self.balances, strict=False)
        )
        return max((before - Counter(self.balances)).total() - 1, 0)

    def _check_running_balance(self) -> None:
        """A list of credits alone has gaps by right, unless other signs or grosze would close them."""
        if not self.gaps:
            return
        readings = [
            [replace(t, amount=t.amount * by) for t in self.transfers] for by in (Decimal("0.01"), 100)
        ]
        known = set(self.balances)
        readings.append(
            [
                replace(each, amount=-each.amount)
                if after - each.amount not in known and after + each.amount in known
                else each
                for each, after in zip(self.transfers, self.balances, strict=True)
            ]
        )
        is_misread = any(not replace(self, transfers=each).gaps for each in readings)
        if is_misread or any(each.amount < 0 for each in self.transfers):
            raise Refusal(
                "Kwoty nie zgadzają się z saldem po operacji. Sprawdź, które kolumny podają kwotę i stronę, "
                "i czy plik ma wszystkie operacje. Jeśli celowo ma tylko niektóre, pomiń kolumnę salda."
            )

    def check(self) -> None:
        opening, closing = self.origin.opening, self.origin.closing
        if self.currency != "PLN":
            raise Refusal(f"Wyciąg jest w walucie {self.currency}, a program rozlicza tylko złote.")
        self._check_running_balance()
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
    """Whether two transfers of one day and amount, from two statements, are provably not the same one."""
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
