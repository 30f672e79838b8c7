"""One item of an account: what became of its amount, when its parts are due, and its late days."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from enum import StrEnum

from zdroj.core.domain.common.money import ZERO, total
from zdroj.core.domain.common.periods import DAY, Span
from zdroj.core.domain.receivables.entries import Entry, EntryKind, ItemKey


class Standing(StrEnum):
    PAID = "zapłacona"
    INTEREST_LEFT = "zostały odsetki"
    PART_PAID = "zapłacona w części"
    DUE = "do zapłaty"
    OVERDUE = "po terminie"
    PART_PAID_OVERDUE = "reszta po terminie"
    IN_INSTALMENTS = "w ratach"
    WRITTEN_OFF = "umorzona"
    CORRECTED = "skorygowana do zera"
    PASSED_TO_HEIRS = "u spadkobierców"


@dataclass(frozen=True, slots=True)
class Deferral:
    """That much of an item was not late after `agreed_on`, up to and including `due_on`."""

    plan: str
    agreed_on: date
    due_on: date
    amount: Decimal


@dataclass(slots=True, eq=False)
class Debt:
    """`amount` is always `paid + written_off + passed + unpaid`."""

    entry: Entry
    due_on: date
    """For an item without a due date, the day on which it was entered."""
    amount: Decimal
    """After corrections downwards, which count from the start: that part was never owed."""
    unpaid: Decimal
    settled: list[tuple[date, Decimal]] = field(default_factory=list)
    interest: Decimal = ZERO
    """All that has run up, rounded once."""
    interest_paid: Decimal = ZERO
    interest_waived: Decimal = ZERO
    interest_noted: Decimal = ZERO
    corrected: Decimal = ZERO
    written_off: Decimal = ZERO
    write_off_lapsed: Decimal = ZERO
    """What corrections have taken out of its write-off."""
    passed: Decimal = ZERO
    """To heirs."""
    interest_passed: Decimal = ZERO
    doubted: Decimal = ZERO
    """The allowances made for it."""
    deferrals: tuple[Deferral, ...] = ()
    invoice_due_on: date | None = None
    """For a correction upwards, that of the invoice."""

    @property
    def key(self) -> ItemKey:
        return self.entry.key

    @property
    def name(self) -> str:
        entry = self.entry
        return entry.number if entry.is_document else entry.title or entry.label

    @property
    def invoice_id(self) -> int | None:
        return self.entry.id if self.entry.is_document else None

    @property
    def stated_due(self) -> date | None:
        return self.entry.due_on and self.due_on

    @property
    def order(self) -> tuple[date, date, int]:
        """The oldest due first."""
        return self.due_on, self.entry.on, self.entry.id

    @property
    def paid(self) -> Decimal:
        return self.amount - self.unpaid - self.written_off - self.passed

    @property
    def interest_due(self) -> Decimal:
        return self.interest - self.interest_paid - self.interest_waived - self.interest_passed

    @property
    def owed(self) -> Decimal:
        return self.unpaid + self.interest_due

    @property
    def allowance(self) -> Decimal:
        """It shrinks by itself as the item is paid or written off."""
        return self.doubted and min(self.doubted, self.owed)

    @property
    def instalments(self) -> list[Deferral]:
        """Those of the latest plan, the earliest first."""
        return [each for each in self.deferrals if each.plan == self.deferrals[-1].plan]

    def defer(self, new: Deferral) -> None:
        """A new plan ends the one before it."""
        earlier = (
            each
            if each.plan == new.plan
            else Deferral(each.plan, each.agreed_on, min(each.due_on, new.agreed_on), each.amount)
            for each in self.deferrals
        )
        self.deferrals = (*earlier, new)

    @property
    def limitation_starts(self) -> date:
        """A correction asks for what could have been asked with its invoice (art. 120 of the civil code)."""
        return self.invoice_due_on or self.due_on

    def unpaid_parts(self) -> list[tuple[date, Decimal]]:
        """Each with its due date, the earliest first. What was settled counts against the earliest."""
        if not self.deferrals:
            return [(self.due_on, self.unpaid)] if self.unpaid else []
        parts, left = [], self.unpaid
        for each in reversed(self.instalments):
            parts.append((each.due_on, part := min(left, each.amount)))
            left -= part
        return [(due_on, part) for due_on, part in reversed([*parts, (self.due_on, left)]) if part]

    def overdue_on(self, day: date) -> Decimal:
        if not self.deferrals:
            return self.unpaid if self.due_on < day else ZERO
        return total(part for due_on, part in self.unpaid_parts() if due_on < day)

    def standing(self, day: date) -> Standing:
        if not self.unpaid:
            if self.passed:
                return Standing.PASSED_TO_HEIRS
            if self.interest_due:
                return Standing.INTEREST_LEFT
            if self.written_off:
                return Standing.WRITTEN_OFF
            return Standing.CORRECTED if self.corrected and not self.amount else Standing.PAID
        if self.overdue_on(day):
            return Standing.PART_PAID_OVERDUE if self.paid else Standing.OVERDUE
        if self.deferrals:
            return Standing.IN_INSTALMENTS
        return Standing.PART_PAID if self.paid else Standing.DUE

    def late_days(self, until: date) -> Iterator[tuple[Span, Decimal]]:
        """With the amount that was late: from the day after the due date, through each day of payment."""
        is_inherited = self.entry.kind is EntryKind.INHERITED  # earlier days' interest came with it
        first, unpaid = max(self.due_on, self.entry.on if is_inherited else date.min) + DAY, self.amount
        for day, amount in (*self.settled, (until, ZERO)):
            if unpaid > 0 and day >= first:
                yield from self._not_deferred(Span(first, day), unpaid)
            first, unpaid = max(first, day + DAY), unpaid - amount

    def _not_deferred(self, span: Span, unpaid: Decimal) -> Iterator[tuple[Span, Decimal]]:
        edges = [day + DAY for each in self.deferrals for day in (each.agreed_on, each.due_on)]
        for piece in span.cut(edges) if edges else (span,):
            deferred = total(e.amount for e in self.deferrals if e.agreed_on < piece.first <= e.due_on)
            if unpaid > deferred:
                yield piece, unpaid - deferred
