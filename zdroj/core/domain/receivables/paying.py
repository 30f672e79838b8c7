"""Where a sum of money goes: to the items that it names, then by due date, then to interest."""

from collections.abc import Iterable, Sequence, Set
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from zdroj.core.domain.common.money import ZERO
from zdroj.core.domain.receivables.entries import Entry
from zdroj.core.domain.receivables.items import Debt
from zdroj.core.domain.receivables.open_items import Adjustment, OpenItems

Target = tuple[Debt, Decimal | None]
"""An item that an entry names, and the most that goes to it."""


@dataclass(frozen=True, slots=True)
class Allocation:
    """What a payment went to."""

    name: str
    principal: Decimal = ZERO
    interest: Decimal = ZERO


@dataclass(slots=True)
class Money:
    """A sum on its way through an account's items."""

    items: OpenItems
    left: Decimal
    day: date
    went_to: list[Allocation] = field(default_factory=list)
    freed_by: Entry | None = None
    """A correction; then the office has held the money since `held_since`."""
    held_since: date = date.max
    never_to: Set[Debt] = frozenset()
    _spared: set[Debt] = field(default_factory=set)

    def spend(
        self, targets: Sequence[Target] = (), *, names_any: bool = False, allocated: bool = False
    ) -> None:
        """What the clerk has `allocated` reaches its items' interest before any other item."""
        policy = self.items.rules.policy_on(self.day)
        own_first = policy.interest_first and not policy.is_former
        if policy.interest_first and policy.is_former and self.left:
            self.items.accrue(self.day)
            self._pay_interest()
        for debt, most in targets:
            self._pay_named(debt, most, own_first)
        for debt, most in targets if allocated else ():
            if most is None:
                self.pay_interest_of(debt)
        # An item that has had its amount takes more only where the rest would be an overpayment.
        self._spared = {*self.never_to, *(debt for debt, most in targets if most is not None)}
        if names_any:
            # Who names an item and pays more means arrears and interest, rather than one not yet due.
            self._pay_in_turn(own_first, self.day)
        self._pay_in_turn(own_first, date.max)
        if self._spared:
            self._spared = set(self.never_to)
            self._pay_in_turn(own_first, date.max)
        if self.left:
            self.items.overpayment += self.left
            self.went_to.append(Allocation("Nadpłata", self.left))

    def _pay_named(self, debt: Debt, most: Decimal | None, own_first: bool) -> None:
        kept_back = ZERO if most is None else max(self.left - most, ZERO)
        self.left -= kept_back
        if own_first and not debt.deferrals:  # a plan leaves its interest until after the last instalment
            if debt.unpaid:
                self.items.work_out_interest(debt, self.day)
            self.pay_interest_of(debt)
        self.pay_item(debt, debt.unpaid)
        if most is not None:
            self.pay_interest_of(debt)
        self.left += kept_back

    def _pay_in_turn(self, own_first: bool, first_due_by: date) -> None:
        for debt, part in self.items.turns.parts(first_due_by) if self.left else ():
            if debt in self._spared:
                continue
            if own_first:
                self.items.work_out_interest(debt, self.day)
                self._pay_interest(up_to=debt)
            self.pay_item(debt, part)
            if not self.left:
                return
        self._pay_interest()

    def _counts_from(self, debt: Debt) -> date:
        """An invoice issued after the correction but dated before it was never waiting for the money."""
        entry, correction = debt.entry, self.freed_by
        if correction and entry.is_document and entry.id > correction.id:
            return min(max(self.held_since, entry.on), self.day)
        return self.day

    def pay_item(self, debt: Debt, most: Decimal) -> None:
        counts_from = self._counts_from(debt)
        if part := self.items.settle(debt, min(most, self.left), self.day, counts_from):
            self.left -= part
            self.went_to.append(Allocation(debt.name, part))
            if self.day > max(counts_from, debt.due_on):
                self.left += self.items.work_out_again(debt, self.day)
                self.items.adjustments[Adjustment.REBILL_COVERED] += part

    def _pay_interest(self, up_to: Debt | None = None) -> None:
        if self.left:
            for debt in self.items.interest_turns.items(up_to):
                if debt not in self._spared and not (up_to and debt.deferrals):
                    self.pay_interest_of(debt)
                if not self.left:
                    return

    def pay_interest_of(self, debt: Debt) -> None:
        if part := min(self.left, debt.interest_due):
            self.left, debt.interest_paid = self.left - part, debt.interest_paid + part
            self.went_to.append(Allocation(debt.name, interest=part))


def merged(went_to: Iterable[Allocation]) -> list[Allocation]:
    """One line for each item, and one for its interest."""
    lines: dict[tuple[str, bool], Allocation] = {}
    for each in went_to:
        known = lines.get(key := (each.name, bool(each.interest)), Allocation(each.name))
        lines[key] = Allocation(each.name, known.principal + each.principal, known.interest + each.interest)
    return list(lines.values())
