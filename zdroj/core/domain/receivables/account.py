"""A customer's account on a day: its entries played through in order, with interest.

Nothing here is stored, so a back-dated payment or a reversal needs no repair of what followed it.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import zip_longest

from zdroj.core.domain.common.money import ZERO, rounded, total
from zdroj.core.domain.common.periods import DAY, Span
from zdroj.core.domain.receivables.entries import Entry, EntryKind
from zdroj.core.domain.receivables.interest import DAYS_IN_YEAR, InterestRules, Regimes

_ORDER = {kind: at for at, kind in enumerate(EntryKind)}


@dataclass(frozen=True, slots=True)
class Accrual:
    span: Span
    unpaid: Decimal
    percent: Decimal


@dataclass(slots=True, eq=False)
class Debt:
    entry: Entry
    due_on: date
    amount: Decimal
    """After corrections downwards, which count from the start: that part was never owed."""
    unpaid: Decimal
    settled: list[tuple[date, Decimal]] = field(default_factory=list)
    interest: Decimal = ZERO
    """All that has run up, rounded once."""
    interest_paid: Decimal = ZERO
    interest_waived: Decimal = ZERO
    interest_noted: Decimal = ZERO

    @property
    def name(self) -> str:
        return self.entry.number if self.entry.is_document else self.entry.kind.label

    @property
    def invoice_id(self) -> int | None:
        return self.entry.id if self.entry.is_document else None

    @property
    def interest_due(self) -> Decimal:
        return self.interest - self.interest_paid - self.interest_waived


@dataclass(frozen=True, slots=True)
class Allocation:
    """What a payment went to."""

    name: str
    principal: Decimal = ZERO
    interest: Decimal = ZERO


class Account:
    def __init__(
        self,
        entries: Iterable[Entry],
        day: date,
        rules: InterestRules,
        regimes: Regimes = (),
        *,
        brief: bool = False,
    ) -> None:
        """A `brief` one has the same balance, arrears and interest, but may lack debts long paid."""
        self.day, self._rules, self._regimes = day, rules, regimes
        self.debts: list[Debt] = []
        self.overpayment = ZERO
        self.allocations: dict[int, list[Allocation]] = {}
        """By the id of a payment."""
        self._unpaid: list[Debt] = []
        self._late: list[Debt] = []
        known = [entry for entry in entries if entry.on <= day]
        if undone := {entry.reverses_id for entry in known if entry.reverses_id}:
            known = [e for e in known if not e.reverses_id and (e.is_document or e.id not in undone)]
        known.sort(key=lambda entry: (entry.on, _ORDER[entry.kind], entry.id))
        for entry in self._without_paid_on_time(known) if brief else known:
            self._enter(entry)
        self._accrue(day)

    def _without_paid_on_time(self, entries: list[Entry]) -> Iterator[Entry]:
        """Skips an invoice and its exact, timely payment wherever, by then, they would change nothing."""
        corrected = {entry.invoice_id for entry in entries if entry.kind is EntryKind.CORRECTION}
        pairs = zip_longest(entries, entries[1:])
        for entry, payment in pairs:
            if (
                entry.kind is EntryKind.INVOICE
                and not (self._unpaid or self.overpayment or entry.id in corrected)
                and payment
                and payment.kind is EntryKind.PAYMENT
                and payment.amount == entry.amount
                and entry.due_on
                and payment.on <= entry.due_on
                and not (self._late and self._rules.policy_on(payment.on).interest_first)
            ):
                next(pairs)
            else:
                yield entry

    @property
    def balance(self) -> Decimal:
        """Without interest; below zero for an overpayment."""
        return total(debt.unpaid for debt in self._unpaid) - self.overpayment

    @property
    def interest(self) -> Decimal:
        return total(debt.interest_due for debt in self._late)

    @property
    def open_debts(self) -> list[Debt]:
        """Those with anything left to pay, the oldest due first."""
        return sorted((debt for debt in self.debts if debt.unpaid or debt.interest_due), key=_by_due)

    @property
    def overdue(self) -> Decimal:
        return total(debt.unpaid for debt in self._unpaid if debt.due_on < self.day)

    def owed_on(self, invoice_id: int | None) -> Decimal:
        """With interest: on that invoice, or without one on all."""
        return total(d.unpaid + d.interest_due for d in self.open_debts if invoice_id in (None, d.invoice_id))

    def accruals(self, debt: Debt, until: date | None = None) -> Iterator[Accrual]:
        """From the day after the due date, up to and including each day of payment."""
        first, unpaid = debt.due_on + DAY, debt.amount
        for day, amount in (*debt.settled, (until or self.day, ZERO)):
            if unpaid > 0 and day >= first:
                rates = self._rules.rates(Span(first, day), self._regimes)
                yield from (Accrual(span, unpaid, percent) for span, percent in rates if percent)
            first, unpaid = max(first, day + DAY), unpaid - amount

    def _work_out_interest(self, debt: Debt, day: date) -> None:
        if debt.entry.due_on is None:
            return
        yearly = total(each.unpaid * each.percent * each.span.days for each in self.accruals(debt, day))
        interest = rounded(yearly / (100 * DAYS_IN_YEAR))
        debt.interest = interest if interest >= self._rules.policy_on(debt.due_on).threshold else ZERO
        if debt.interest and debt not in self._late:
            self._late.append(debt)

    def _accrue(self, day: date) -> None:
        for debt in self._unpaid:
            if debt.due_on < day:
                self._work_out_interest(debt, day)

    def _enter(self, entry: Entry) -> None:
        kind, amount, day = entry.kind, entry.amount, entry.on
        if kind is EntryKind.PAYMENT:
            self.allocations[entry.id] = self._pay(amount, day, entry.invoice_id)
        elif kind is EntryKind.REFUND:
            taken = min(amount, self.overpayment)
            self.overpayment -= taken
            self._charge(entry, amount - taken)
        elif kind is EntryKind.WRITE_OFF:
            self._pay(self._settle(self._in_turn(entry.invoice_id), amount, day, []), day)
        elif kind is EntryKind.INTEREST_WAIVER:
            self._waive(amount, day, entry.invoice_id)
        elif kind is EntryKind.INTEREST_NOTE:
            if noted := next((d for d in self.debts if d.invoice_id == entry.invoice_id), None):
                noted.interest_noted += amount
        elif amount >= 0:
            self._charge(entry, amount)
        else:
            self._pay(self._lower(entry), day)

    def _charge(self, entry: Entry, amount: Decimal) -> None:
        if amount:
            debt = Debt(entry, entry.due_on or entry.on, amount, amount)
            self.debts.append(debt)
            self._unpaid.append(debt)
            if self.overpayment:
                self.overpayment = self._settle([debt], self.overpayment, entry.on, [])

    def _lower(self, correction: Entry) -> Decimal:
        """Returns what had been paid on the part that is gone, and its interest."""
        left, freed, original = -correction.amount, ZERO, correction.invoice_id
        for debt in reversed(self.debts):
            if (
                left
                and original
                and debt.entry.is_document
                and original in (debt.entry.id, debt.entry.invoice_id)
            ):
                cut = min(left, debt.amount)
                left, freed = left - cut, freed + max(cut - debt.unpaid, ZERO)
                debt.amount, debt.unpaid = debt.amount - cut, max(debt.unpaid - cut, ZERO)
                self._work_out_interest(debt, correction.on)
                debt.interest_waived = min(
                    debt.interest_waived, max(debt.interest - debt.interest_paid, ZERO)
                )
                freed += max(debt.interest_paid - debt.interest, ZERO)
                debt.interest_paid = min(debt.interest_paid, debt.interest)
        self._unpaid = [debt for debt in self._unpaid if debt.unpaid]
        return left + freed

    def _in_turn(self, named: int | None) -> list[Debt]:
        if len(self._unpaid) < 2:
            return self._unpaid[:]
        return sorted(self._unpaid, key=lambda debt: (not named or debt.invoice_id != named, _by_due(debt)))

    def _pay(self, amount: Decimal, day: date, named: int | None = None) -> list[Allocation]:
        went_to: list[Allocation] = []
        if not amount:
            return went_to
        debts, later = self._in_turn(named), []
        if self._rules.policy_on(day).interest_first:
            self._accrue(day)
            amount = self._pay_interest(amount, went_to)
        if named and len(debts) > 1:
            # Who names an invoice and pays more means the interest, rather than one not yet due.
            later = [debt for debt in debts if debt.due_on > day and debt.invoice_id != named]
            debts = [debt for debt in debts if debt not in later]
        if amount := self._settle(debts, amount, day, went_to):
            amount = self._settle(later, self._pay_interest(amount, went_to), day, went_to)
        if amount:
            self.overpayment += amount
            went_to.append(Allocation("Nadpłata", amount))
        return went_to

    def _settle(self, debts: list[Debt], amount: Decimal, day: date, went_to: list[Allocation]) -> Decimal:
        for debt in debts:
            if part := min(amount, debt.unpaid):
                amount, debt.unpaid = amount - part, debt.unpaid - part
                debt.settled.append((day, part))
                went_to.append(Allocation(debt.name, part))
                if not debt.unpaid:
                    self._unpaid.remove(debt)
                    if day > debt.due_on:
                        self._work_out_interest(debt, day)
        return amount

    def _pay_interest(self, amount: Decimal, went_to: list[Allocation]) -> Decimal:
        for debt in sorted(self._late, key=_by_due):
            if part := min(amount, debt.interest_due):
                amount, debt.interest_paid = amount - part, debt.interest_paid + part
                went_to.append(Allocation(debt.name, interest=part))
        return amount

    def _waive(self, amount: Decimal, day: date, named: int | None) -> None:
        """Never more than is owed: waived interest makes no overpayment."""
        self._accrue(day)
        for debt in sorted(self._late, key=lambda debt: (debt.invoice_id != named, _by_due(debt))):
            part = min(amount, debt.interest_due)
            amount, debt.interest_waived = amount - part, debt.interest_waived + part


def _by_due(debt: Debt) -> tuple[date, date, int]:
    return debt.due_on, debt.entry.on, debt.entry.id
