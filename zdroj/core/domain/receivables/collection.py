"""Collecting what is late: its age, letters, instalments and limitation.

A `Claim` is stored as JSON under its field names, so a field is never renamed or removed.
"""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import ZERO, rounded, total
from zdroj.core.domain.common.periods import add_months
from zdroj.core.domain.office.parties import Customer, Operator
from zdroj.core.domain.receivables.account import Account, Accrual, Debt

AGES = (30, 90, 180, 365)
"""The last day of each band of days overdue; one more band follows."""
LIMITATION_WARNING_DAYS = 180
MOST_INSTALMENTS = 60


class LetterKind(StrEnum):
    REMINDER = "reminder"
    DEMAND = "demand"
    INTEREST_NOTE = "interest_note"
    CONFIRMATION = "confirmation"
    PLAN = "plan"

    @property
    def label(self) -> str:
        return _LETTERS[self][0]

    @property
    def series(self) -> str:
        return _LETTERS[self][1]


_LETTERS = {
    LetterKind.REMINDER: ("Przypomnienie o płatności", "PP"),
    LetterKind.DEMAND: ("Wezwanie do zapłaty", "WZ"),
    LetterKind.INTEREST_NOTE: ("Nota odsetkowa", "NO"),
    LetterKind.CONFIRMATION: ("Potwierdzenie salda", "PS"),
    LetterKind.PLAN: ("Harmonogram spłaty", "RAT"),
}


@dataclass(frozen=True, slots=True)
class ClaimItem:
    name: str
    invoice_id: int | None
    due_on: date
    unpaid: Decimal
    interest: Decimal
    accruals: tuple[Accrual, ...] = ()


@dataclass(frozen=True, slots=True)
class Instalment:
    due_on: date
    amount: Decimal


@dataclass(frozen=True, slots=True)
class Claim:
    """A letter as it was sent."""

    kind: LetterKind
    number: str
    on: date
    as_of: date
    deadline: date
    seller: Operator
    customer: Customer
    pay_to: str
    items: tuple[ClaimItem, ...]
    overpayment: Decimal = ZERO
    instalments: tuple[Instalment, ...] = ()
    sample: bool = False

    @property
    def unpaid(self) -> Decimal:
        return total(item.unpaid for item in self.items)

    @property
    def interest(self) -> Decimal:
        return total(item.interest for item in self.items)

    @property
    def transfer_title(self) -> str:
        """One that the statement's import matches for certain."""
        first = next((item for item in self.items if item.unpaid), self.items[0])
        return f"{first.name} zaległości" if first.invoice_id else f"Nr odbiorcy {self.customer.number}"


def claim_items(kind: LetterKind, account: Account) -> tuple[ClaimItem, ...]:
    if kind is LetterKind.INTEREST_NOTE:
        # Only once an invoice is paid is its interest final.
        return tuple(
            ClaimItem(d.name, d.invoice_id, d.due_on, ZERO, fresh, tuple(account.accruals(d)))
            for d in account.open_debts
            if not d.unpaid and (fresh := min(d.interest_due, d.interest - d.interest_noted)) > 0
        )
    return tuple(
        ClaimItem(debt.name, debt.invoice_id, debt.due_on, debt.unpaid, debt.interest_due)
        for debt in account.open_debts
        if kind is LetterKind.CONFIRMATION or debt.due_on < account.day
    )


def by_age(account: Account) -> list[Decimal]:
    bands = [ZERO] * (len(AGES) + 1)
    for debt in account.open_debts:
        if (days := (account.day - debt.due_on).days) > 0:
            bands[sum(days > last for last in AGES)] += debt.unpaid
    return bands


def barred_after(debt: Debt, years: int) -> date:
    """A period of limitation runs to the end of its last calendar year."""
    return date(debt.due_on.year + years, 12, 31)


def nearing_limitation(account: Account, years: int) -> list[Debt]:
    """Those past it too."""
    return [
        debt
        for debt in account.open_debts
        if debt.unpaid and (barred_after(debt, years) - account.day).days <= LIMITATION_WARNING_DAYS
    ]


def monthly_instalments(amount: Decimal, count: int, first: date) -> tuple[Instalment, ...]:
    """Equal ones; the last takes the rest."""
    if not 2 <= count <= MOST_INSTALMENTS or amount < count:
        raise Refusal(f"Rat może być od 2 do {MOST_INSTALMENTS}, każda na co najmniej złotówkę.", "count")
    each = rounded(amount / count)
    amounts = [*[each] * (count - 1), amount - each * (count - 1)]
    return tuple(Instalment(add_months(first, at), part) for at, part in enumerate(amounts))


@dataclass(frozen=True, slots=True)
class PlanState:
    left: Decimal
    behind: Decimal
    """Of the instalments that were due."""


def plan_state(plan: Claim, account: Account) -> PlanState:
    covered = {(item.invoice_id, item.due_on) for item in plan.items}
    left = total(debt.unpaid for debt in account.open_debts if (debt.invoice_id, debt.due_on) in covered)
    still_to_come = total(each.amount for each in plan.instalments if each.due_on >= account.day)
    return PlanState(left, max(left - still_to_come, ZERO))
