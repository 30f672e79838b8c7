"""An account's items as they stand, and their interest. `account.py` plays entries on them."""

from bisect import insort
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum

from zdroj.core.domain.common.money import ZERO, rounded, total
from zdroj.core.domain.common.periods import DAY, Span
from zdroj.core.domain.receivables.entries import Entry, ItemKey, old_invoice_id
from zdroj.core.domain.receivables.interest import DAYS_IN_YEAR, InterestRules, Regimes
from zdroj.core.domain.receivables.items import Debt
from zdroj.core.domain.receivables.turns import InterestTurns, Turns


@dataclass(frozen=True, slots=True)
class Accrual:
    span: Span
    unpaid: Decimal
    percent: Decimal


class Adjustment(StrEnum):
    """Where one entry changed what another had done."""

    WRITE_OFF_SHRANK = "umorzenie zmalało, zamiast dać nadpłatę"
    REFUND_UNCOVERED = "zwrócona nadpłata nie pokrywa faktury"
    REBILL_COVERED = "wpłata za skorygowaną fakturę pokrywa nową, bez odsetek"


class OpenItems:
    def __init__(self, day: date, rules: InterestRules, regimes: Regimes) -> None:
        self.day, self.rules, self.regimes = day, rules, regimes
        self.debts: list[Debt] = []
        self.unpaid_debts: dict[Debt, None] = {}
        """As a set that keeps its order."""
        self.overpayment = ZERO
        self.adjustments: dict[Adjustment, Decimal] = defaultdict(Decimal)
        self.turns, self.interest_turns = Turns(), InterestTurns()
        self._by_key: dict[ItemKey, Debt] = {}
        self._invoices: dict[int, list[Debt]] = {}
        """By the id of an invoice or of any of its corrections: it, and those of them that added to it."""

    @property
    def balance(self) -> Decimal:
        """Without interest; below zero for an overpayment."""
        return total(debt.unpaid for debt in self.unpaid_debts) - self.overpayment

    @property
    def interest(self) -> Decimal:
        return total(debt.interest_due for debt in self.debts if debt.interest)

    @property
    def open_debts(self) -> list[Debt]:
        """Those with anything left to pay, the oldest due first."""
        found = (debt for debt in self.debts if debt.unpaid or (debt.interest and debt.interest_due))
        return sorted(found, key=lambda debt: debt.order)

    @property
    def overdue(self) -> Decimal:
        return total(debt.overdue_on(self.day) for debt in self.unpaid_debts)

    @property
    def not_yet_due(self) -> Decimal:
        return self.balance + self.overpayment - self.overdue

    def item(self, key: ItemKey) -> Debt | None:
        return self._by_key.get(key)

    def of_invoice(self, invoice_id: int | None) -> list[Debt]:
        """The invoice, and its corrections upwards."""
        return self._invoices.get(invoice_id or 0, [])

    def owed_on(self, invoice_id: int | None) -> Decimal:
        """With interest: on that invoice, or without one on all."""
        return total(debt.owed for debt in (self.of_invoice(invoice_id) if invoice_id else self.debts))

    def accruals(self, debt: Debt, until: date | None = None) -> Iterator[Accrual]:
        """From the day after the due date, up to and including each day of payment."""
        regimes = () if debt.entry.cost else self.regimes  # a cost is no commercial payment
        bears_interest = debt.entry.due_on and not debt.entry.is_internal
        for days, unpaid in debt.late_days(until or self.day) if bears_interest else ():
            rates = self.rules.rates(days, regimes)
            yield from (Accrual(span, unpaid, percent) for span, percent in rates if percent)

    def work_out_interest(self, debt: Debt, day: date) -> None:
        yearly = total(each.unpaid * each.percent * each.span.days for each in self.accruals(debt, day))
        interest = rounded(yearly / (100 * DAYS_IN_YEAR))
        if interest < self.rules.policy_on(debt.due_on).threshold:
            if self.rules.policy_on(day).is_former:
                interest = ZERO
            elif not debt.unpaid:
                interest = min(interest, debt.interest_paid + debt.interest_waived + debt.interest_passed)
        debt.interest = interest + debt.entry.interest
        if debt.interest:
            self.interest_turns.add(debt)

    def work_out_again(self, debt: Debt, day: date) -> Decimal:
        """Where less interest may be due than was settled. Returns what was paid of it for nothing."""
        self.work_out_interest(debt, day)
        freed = max(debt.interest_paid - debt.interest, ZERO)
        debt.interest_paid -= freed
        debt.interest_waived = min(debt.interest_waived, debt.interest - debt.interest_paid)
        debt.interest_passed += min(debt.interest_due, ZERO)
        return freed

    def accrue(self, day: date) -> None:
        for debt in self.unpaid_debts:
            if debt.due_on < day:
                self.work_out_interest(debt, day)

    def add(self, entry: Entry, amount: Decimal) -> Debt:
        if entry.due_on:
            due_on = self.rules.lawful_due_date(entry.due_on)
        else:
            due_on = entry.on - DAY if entry.cost else entry.on  # a cost is owed from its first day
        self.debts.append(debt := Debt(entry, due_on, amount, ZERO, interest=entry.interest))
        self._by_key[entry.key] = debt
        if entry.is_document:
            self._invoices[entry.id] = self._invoices.setdefault(entry.invoice_id or entry.id, [])
            self._invoices[entry.id].append(debt)
            debt.invoice_due_on = self._invoices[entry.id][0].due_on
        elif entry.issued_on:
            self._invoices[old_invoice_id(entry.id)] = [debt]
        self.reopen(debt, amount)
        if entry.interest:
            self.interest_turns.add(debt)
        return debt

    def reopen(self, debt: Debt, amount: Decimal) -> None:
        if amount:
            debt.unpaid += amount
            self.unpaid_debts[debt] = None
            self.turns.add(debt)

    def settle(self, debt: Debt, most: Decimal, day: date, counts_from: date | None = None) -> Decimal:
        """In whatever way. Returns how much."""
        if part := min(most, debt.unpaid):
            debt.unpaid -= part
            insort(debt.settled, (counts_from or day, part), key=lambda each: each[0])
            if not debt.unpaid:
                del self.unpaid_debts[debt]
                if day > debt.due_on:
                    self.work_out_interest(debt, day)
        return part
