"""Who gets a reminder, a demand, an interest note or a confirmation of balance."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from zdroj.core.domain.common.deadlines import due_date
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import ZERO
from zdroj.core.domain.receivables.account import Account
from zdroj.core.domain.receivables.collection import Claim, LetterKind, plan_state

MOST_DAYS_TO_PAY = 120


@dataclass(frozen=True, slots=True)
class Batch:
    """Which letters to write. Without `customer_ids`, to everyone who meets the conditions."""

    kind: LetterKind
    on: date
    customer_ids: Sequence[int] | None = None
    as_of: date | None = None
    least_amount: Decimal = ZERO
    least_days: int = 0
    days_to_pay: int = 14

    def check(self) -> None:
        if not 1 <= self.days_to_pay <= MOST_DAYS_TO_PAY:
            raise Refusal(f"Termin musi wynosić od 1 do {MOST_DAYS_TO_PAY} dni.", "days_to_pay")

    @property
    def deadline(self) -> date:
        return due_date(self.on, self.days_to_pay)

    @property
    def spares_plans(self) -> bool:
        """Someone who keeps to an instalment plan gets no reminder or demand, unless chosen by name."""
        return self.kind in (LetterKind.REMINDER, LetterKind.DEMAND) and self.customer_ids is None


def keeps_to(plan: Claim, account: Account) -> bool:
    state = plan_state(plan, account)
    return bool(state.left) and not state.behind


def is_wanted(claim: Claim, batch: Batch) -> bool:
    if batch.kind is LetterKind.CONFIRMATION:
        return bool(batch.customer_ids or claim.unpaid or claim.overpayment) and (
            abs(claim.unpaid - claim.overpayment) >= batch.least_amount
        )
    if batch.kind is LetterKind.INTEREST_NOTE:
        return bool(claim.items) and claim.interest >= batch.least_amount
    is_late = any(
        item.unpaid and (claim.as_of - item.due_on).days >= batch.least_days for item in claim.items
    )
    return is_late and claim.unpaid >= batch.least_amount
