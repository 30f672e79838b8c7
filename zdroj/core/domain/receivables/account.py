"""A customer's account on a day: a list of items, and what its entries did to each.

The entries are played through in order. Nothing worked out here is stored, so a back-dated payment or a
reversal needs no repair of what followed it. Money, write-offs and corrections are kept apart, and only
money can end as an overpayment:

    3 Oct   invoice      583.02     unpaid 583.02
    20 Oct  payment      100.00     unpaid 483.02   paid 100.00
    10 Dec  write-off    483.02                     paid 100.00   written off 483.02
    15 Dec  correction  −500.00                     paid  83.02   overpayment  16.98
"""

from bisect import insort
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from enum import StrEnum
from itertools import zip_longest

from zdroj.core.domain.common.money import ZERO, rounded, total
from zdroj.core.domain.common.periods import Span
from zdroj.core.domain.receivables.entries import Entry, EntryKind, ItemKey
from zdroj.core.domain.receivables.interest import DAYS_IN_YEAR, InterestRules, Regimes
from zdroj.core.domain.receivables.items import Debt, Deferral
from zdroj.core.domain.receivables.turns import InterestTurns, Turns

__all__ = ["Account", "Accrual", "Adjustment", "Allocation", "Debt", "standing_on"]

_ORDER = {kind: at for at, kind in enumerate(EntryKind)}
_Target = tuple[Debt, Decimal | None]
"""An item that an entry names, and the most that goes to it."""


@dataclass(frozen=True, slots=True)
class Accrual:
    span: Span
    unpaid: Decimal
    percent: Decimal


@dataclass(frozen=True, slots=True)
class Allocation:
    """What a payment went to."""

    name: str
    principal: Decimal = ZERO
    interest: Decimal = ZERO


class Adjustment(StrEnum):
    """Where one entry changed what another had done."""

    WRITE_OFF_SHRANK = "umorzenie zmalało, zamiast dać nadpłatę"
    REFUND_UNCOVERED = "zwrócona nadpłata nie pokrywa faktury"
    REBILL_COVERED = "wpłata za skorygowaną fakturę pokrywa nową, bez odsetek"


@dataclass(slots=True)
class _Money:
    """A sum on its way through the items."""

    left: Decimal
    day: date
    went_to: list[Allocation] = field(default_factory=list)
    freed_by: Entry | None = None
    """A correction; then the office has held the money since `held_since`."""
    held_since: date = date.max

    def counts_from(self, debt: Debt) -> date:
        """An invoice issued after the correction but dated before it was never waiting for the money."""
        entry, correction = debt.entry, self.freed_by
        if correction and entry.is_document and entry.id > correction.id:
            return min(max(self.held_since, entry.on), self.day)
        return self.day


def standing_on(entries: Iterable[Entry], day: date) -> list[Entry]:
    """Those made by that day and not reversed by then, in the order in which they are played."""
    known = [entry for entry in entries if entry.on <= day]
    if undone := {entry.reverses_id for entry in known if entry.reverses_id}:
        known = [e for e in known if not e.reverses_id and (e.is_document or e.id not in undone)]
    known.sort(key=lambda entry: (entry.on, _ORDER[entry.kind], entry.id))
    return known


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
        self.day, self.rules, self.regimes = day, rules, regimes
        self.debts: list[Debt] = []
        self.overpayment = ZERO
        self.allocations: dict[int, list[Allocation]] = {}
        """By the id of a payment."""
        self.adjustments: dict[Adjustment, Decimal] = defaultdict(Decimal)
        self._by_key: dict[ItemKey, Debt] = {}
        self._invoices: dict[int, list[Debt]] = {}
        """By the id of an invoice or of any of its corrections: it, and those of them that added to it."""
        self._unpaid: dict[Debt, None] = {}
        self._named_by_payers: set[Debt] = set()
        self._turns, self._interest_turns = Turns(), InterestTurns()
        known = standing_on(entries, day)
        for entry in self._without_paid_on_time(known) if brief else known:
            self._enter(entry)
        self._accrue(day)

    def _without_paid_on_time(self, entries: list[Entry]) -> Iterator[Entry]:
        """Skips an invoice and its exact, timely payment wherever, by then, they would change nothing."""
        corrected = {entry.invoice_id for entry in entries if entry.kind is EntryKind.CORRECTION}
        has_refunds = any(entry.kind is EntryKind.REFUND for entry in entries)
        pairs = zip_longest(entries, entries[1:])
        for entry, payment in pairs:
            if (
                entry.kind is EntryKind.INVOICE
                and not (self._unpaid or self.overpayment or has_refunds or entry.id in corrected)
                and payment
                and payment.kind is EntryKind.PAYMENT
                and payment.amount == entry.amount
                and entry.due_on
                and payment.on <= entry.due_on
                and not (self.debts and self._may_go_to_interest(payment, entry))
            ):
                next(pairs)
            else:
                yield entry

    def _may_go_to_interest(self, payment: Entry, invoice: Entry) -> bool:
        names_another = payment.named or payment.invoice_id not in (None, invoice.id)
        return bool(names_another) or self.rules.policy_on(payment.on).interest_first

    @property
    def balance(self) -> Decimal:
        """Without interest; below zero for an overpayment."""
        return total(debt.unpaid for debt in self._unpaid) - self.overpayment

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
        return total(debt.overdue_on(self.day) for debt in self._unpaid)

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
        for days, unpaid in debt.late_days(until or self.day) if debt.entry.due_on else ():
            rates = self.rules.rates(days, regimes)
            yield from (Accrual(span, unpaid, percent) for span, percent in rates if percent)

    def _work_out_interest(self, debt: Debt, day: date) -> None:
        yearly = total(each.unpaid * each.percent * each.span.days for each in self.accruals(debt, day))
        interest = rounded(yearly / (100 * DAYS_IN_YEAR))
        if interest < self.rules.policy_on(debt.due_on).threshold:
            if self.rules.policy_on(day).is_former:
                interest = ZERO
            elif not debt.unpaid:
                interest = min(interest, debt.interest_paid + debt.interest_waived + debt.interest_passed)
        debt.interest = interest + debt.entry.interest
        if debt.interest:
            self._interest_turns.add(debt)

    def _work_out_again(self, debt: Debt, day: date) -> Decimal:
        """Where less interest may be due than was settled. Returns what was paid of it for nothing."""
        self._work_out_interest(debt, day)
        freed = max(debt.interest_paid - debt.interest, ZERO)
        debt.interest_paid -= freed
        debt.interest_waived = min(debt.interest_waived, debt.interest - debt.interest_paid)
        debt.interest_passed += min(debt.interest_due, ZERO)
        return freed

    def _accrue(self, day: date) -> None:
        for debt in self._unpaid:
            if debt.due_on < day:
                self._work_out_interest(debt, day)

    def _enter(self, entry: Entry) -> None:
        match entry.kind:
            case EntryKind.PAYMENT:
                self._take_payment(entry)
            case EntryKind.REFUND:
                self._refund(entry)
            case EntryKind.WRITE_OFF:
                self._write_off(entry)
            case EntryKind.INTEREST_WAIVER:
                self._waive(entry)
            case EntryKind.PASSED_TO_HEIRS:
                self._pass_on(entry)
            case EntryKind.INTEREST_NOTE | EntryKind.INSTALMENT | EntryKind.ALLOWANCE:
                self._mark(entry)
            case _ if entry.amount >= 0:
                self._charge(entry, entry.amount)
            case _:
                self._lower(entry)

    def _targets(self, entry: Entry) -> list[_Target]:
        """An item that has since been annulled or reversed is passed over."""
        if entry.named:
            return [(self._by_key[e.item], e.amount) for e in entry.named if e.item in self._by_key]
        debt = self._by_key.get(ItemKey(True, entry.invoice_id or 0))
        return [(debt, None)] if debt else []

    def _charge(self, entry: Entry, amount: Decimal) -> None:
        if not (amount or entry.interest):
            return
        due_on = self.rules.lawful_due_date(entry.due_on) if entry.due_on else entry.on
        self.debts.append(debt := Debt(entry, due_on, amount, ZERO, interest=entry.interest))
        self._by_key[entry.key] = debt
        if entry.is_document:
            self._invoices[entry.id] = self._invoices.setdefault(entry.invoice_id or entry.id, [])
            self._invoices[entry.id].append(debt)
        self._open(debt, amount)
        if entry.interest:
            self._interest_turns.add(debt)
        if self.overpayment:
            money, self.overpayment = _Money(self.overpayment, entry.on), ZERO
            self._pay_item(debt, money, debt.unpaid)
            if entry.interest or not self.rules.policy_on(entry.on).is_former:
                self._pay_interest_of(debt, money)
            self.overpayment = money.left

    def _open(self, debt: Debt, amount: Decimal) -> None:
        if amount:
            debt.unpaid += amount
            self._unpaid[debt] = None
            self._turns.add(debt)

    def _settle(self, debt: Debt, most: Decimal, day: date, counts_from: date | None = None) -> Decimal:
        """In whatever way. Returns how much."""
        if part := min(most, debt.unpaid):
            debt.unpaid -= part
            insort(debt.settled, (counts_from or day, part), key=lambda each: each[0])
            if not debt.unpaid:
                del self._unpaid[debt]
                if day > debt.due_on:
                    self._work_out_interest(debt, day)
        return part

    def _take_payment(self, entry: Entry) -> None:
        money, targets = _Money(entry.amount, entry.on), self._targets(entry)
        names_any = bool(entry.named or entry.invoice_id)
        if self.rules.policy_on(entry.on).is_former:
            names_any = names_any and len(self._unpaid) > 1
        elif not entry.named:
            targets += [(debt, None) for debt in self.of_invoice(entry.invoice_id)]
        self._named_by_payers.update(debt for debt, _ in targets)
        self._pay(money, targets, names_any, with_interest=bool(entry.named))
        self.allocations[entry.id] = money.went_to

    def _pay(
        self,
        money: _Money,
        targets: Sequence[_Target] = (),
        names_any: bool = False,
        *,
        with_interest: bool = False,
    ) -> None:
        policy = self.rules.policy_on(money.day)
        own_first = policy.interest_first and not policy.is_former
        if policy.interest_first and policy.is_former and money.left:
            self._accrue(money.day)
            self._pay_interest(money)
        for debt, most in targets:
            self._pay_named(debt, money, most, own_first)
        for debt, most in targets if with_interest else ():
            if most is None:
                self._pay_interest_of(debt, money)
        if names_any:
            # Who names an item and pays more means arrears and interest, rather than one not yet due.
            self._pay_in_turn(money, own_first, money.day)
        self._pay_in_turn(money, own_first, date.max)
        if money.left:
            self.overpayment += money.left
            money.went_to.append(Allocation("Nadpłata", money.left))

    def _pay_named(self, debt: Debt, money: _Money, most: Decimal | None, own_first: bool) -> None:
        kept_back = ZERO if most is None else max(money.left - most, ZERO)
        money.left -= kept_back
        if own_first and debt.unpaid:
            self._work_out_interest(debt, money.day)
        if own_first:
            self._pay_interest_of(debt, money)
        self._pay_item(debt, money, debt.unpaid)
        if most is not None:
            self._pay_interest_of(debt, money)
        money.left += kept_back

    def _pay_in_turn(self, money: _Money, own_first: bool, first_due_by: date) -> None:
        for debt, part in self._turns.parts(first_due_by) if money.left else ():
            if own_first:
                self._work_out_interest(debt, money.day)
                self._pay_interest(money, up_to=debt)
            self._pay_item(debt, money, part)
            if not money.left:
                return
        self._pay_interest(money)

    def _pay_item(self, debt: Debt, money: _Money, most: Decimal) -> None:
        counts_from = money.counts_from(debt)
        if part := self._settle(debt, min(most, money.left), money.day, counts_from):
            money.left -= part
            money.went_to.append(Allocation(debt.name, part))
            if money.day > max(counts_from, debt.due_on):
                money.left += self._work_out_again(debt, money.day)
                self.adjustments[Adjustment.REBILL_COVERED] += part

    def _pay_interest(self, money: _Money, up_to: Debt | None = None) -> None:
        if money.left:
            for debt in self._interest_turns.items(lambda each: not up_to or each.order <= up_to.order):
                self._pay_interest_of(debt, money)
                if not money.left:
                    return

    def _pay_interest_of(self, debt: Debt, money: _Money) -> None:
        if part := min(money.left, debt.interest_due):
            money.left, debt.interest_paid = money.left - part, debt.interest_paid + part
            money.went_to.append(Allocation(debt.name, interest=part))

    def _lower(self, entry: Entry) -> None:
        """Takes away what is unpaid, then what was written off; only what was paid is set free."""
        family = self.of_invoice(entry.invoice_id) if entry.is_document else []
        self._invoices.update({entry.id: family} if family else {})
        held_since = max((debt.settled[-1][0] for debt in family if debt.settled), default=entry.on)
        left, freed, interest = -entry.amount, ZERO, ZERO
        for debt in reversed(family):
            if left:
                cut = min(left, debt.amount)
                left, freed = left - cut, freed + self._cut(debt, cut)
                interest += self._work_out_again(debt, entry.on)
        # What was paid on a correction upwards stands in for what was written off on its invoice.
        # A negative invoice, as format 0001 has them, gives back on any earlier one.
        related = self.debts if entry.kind is EntryKind.INVOICE else family
        freed += left
        spare = max(freed - total(debt.unpaid for debt in related), ZERO)
        for debt in related:
            part = self._shrink_write_off(debt, spare)
            spare, freed = spare - part, freed - part
        correction = entry if family else None
        self._pay(_Money(freed + interest, entry.on, freed_by=correction, held_since=held_since))

    def _cut(self, debt: Debt, amount: Decimal) -> Decimal:
        """Returns what had been paid on the part that is gone."""
        unpaid = min(amount, debt.unpaid)
        debt.amount, debt.corrected = debt.amount - amount, debt.corrected + amount
        debt.unpaid -= unpaid
        if not debt.unpaid:
            self._unpaid.pop(debt, None)
        rest = amount - unpaid - self._shrink_write_off(debt, amount - unpaid)
        passed = min(rest, debt.passed)
        debt.passed -= passed
        return rest - passed

    def _shrink_write_off(self, debt: Debt, most: Decimal) -> Decimal:
        if part := min(most, debt.written_off):
            debt.written_off -= part
            self.adjustments[Adjustment.WRITE_OFF_SHRANK] += part
        return part

    def _refund(self, entry: Entry) -> None:
        """Money that was given back can't also have covered an invoice that was dated before the refund."""
        short = max(entry.amount - self.overpayment, ZERO)
        self.overpayment -= entry.amount - short
        for debt in reversed(self.debts) if short else ():
            is_covered = debt.entry.is_document and debt not in self._named_by_payers
            if is_covered and debt.due_on >= entry.on and (part := min(short, debt.paid)):
                short -= part
                self._open(debt, part)
                debt.settled = [(entry.on, debt.amount - debt.unpaid)]
                self.adjustments[Adjustment.REFUND_UNCOVERED] += part
        self._charge(entry, short)

    def _write_off(self, entry: Entry) -> None:
        """Never more than is unpaid by then: the rest of it lapses."""
        left = entry.amount
        names_any = entry.named or entry.invoice_id
        for debt, most in self._targets(entry) if names_any else self._turns.parts():
            part = self._settle(debt, left if most is None else min(left, most), entry.on)
            left, debt.written_off = left - part, debt.written_off + part
            if not left:
                return
        self.adjustments[Adjustment.WRITE_OFF_SHRANK] += left

    def _waive(self, entry: Entry) -> None:
        self._accrue(entry.on)
        left, targets = entry.amount, self._targets(entry)
        if not entry.named:
            targets += [(debt, None) for debt in self.open_debts]
        for debt, most in targets:
            part = min(left, debt.interest_due, left if most is None else most)
            left, debt.interest_waived = left - part, debt.interest_waived + part

    def _pass_on(self, entry: Entry) -> None:
        self._accrue(entry.on)
        for each in entry.named:
            if debt := self._by_key.get(each.item):
                debt.interest_passed += min(each.interest, debt.interest_due)
                debt.passed += self._settle(debt, each.amount or ZERO, entry.on)

    def _mark(self, entry: Entry) -> None:
        """An entry that changes no amount."""
        targets = self._targets(entry)
        if entry.kind is EntryKind.INTEREST_NOTE and not (entry.named or entry.invoice_id):
            targets += [(debt, None) for debt in self.debts[:1] if not debt.invoice_id]  # the opening balance
        for debt, most in targets:
            amount = entry.amount if most is None else most
            if entry.kind is EntryKind.INTEREST_NOTE:
                debt.interest_noted += amount
            elif entry.kind is EntryKind.ALLOWANCE:
                debt.doubted += amount
            else:
                due_on = self.rules.lawful_due_date(entry.due_on or entry.on)
                debt.defer(Deferral(entry.number, entry.on, due_on, amount))
                self._turns.add(debt)
