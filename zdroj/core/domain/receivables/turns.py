"""The order in which money reaches an account's items, kept so that no payment has to sort them."""

from bisect import insort
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import count

from zdroj.core.domain.common.money import ZERO
from zdroj.core.domain.receivables.items import Debt


class Turns:
    """Unpaid parts by their due dates. An instalment is a part of its own."""

    def __init__(self) -> None:
        self._parts: list[tuple[date, tuple[date, date, int], int, Decimal, Debt]] = []
        self._latest: dict[Debt, int] = {}
        self._tickets = count()
        self._has_instalments = False

    def add(self, debt: Debt) -> None:
        """Again whenever its due dates change, or more of it is unpaid."""
        ticket = self._latest[debt] = next(self._tickets)
        self._has_instalments |= bool(debt.deferrals)
        later = debt.unpaid
        for due_on, part in debt.unpaid_parts():
            later = later - part if debt.deferrals else ZERO
            insort(self._parts, (due_on, debt.order, ticket, later, debt))

    def parts(self, first_due_by: date = date.max) -> Iterator[tuple[Debt, Decimal]]:
        """Each item with what it can take in this turn. The caller may settle them as they come."""
        at = 0
        while at < len(self._parts):
            due_on, _, ticket, later, debt = self._parts[at]
            if due_on > first_due_by and not self._has_instalments:
                return
            if ticket != self._latest[debt] or debt.unpaid <= later:
                del self._parts[at]
                continue
            if debt.due_on <= first_due_by:
                yield debt, debt.unpaid - later
            at += debt.unpaid > later


class InterestTurns:
    """Items with interest left to pay, the oldest due first."""

    def __init__(self) -> None:
        self._queue: list[tuple[tuple[date, date, int], int, Debt]] = []
        self._queued: set[Debt] = set()
        self._tickets = count()

    def add(self, debt: Debt) -> None:
        if debt not in self._queued:
            self._queued.add(debt)
            insort(self._queue, (debt.order, next(self._tickets), debt))

    def items(self, up_to: Debt | None = None) -> Iterator[Debt]:
        """The caller may settle them as they come."""
        at = 0
        while at < len(self._queue):
            debt = self._queue[at][-1]
            if up_to and debt.order > up_to.order:
                return
            if debt.interest_due > 0:
                yield debt
            if debt.interest_due > 0:
                at += 1
            else:
                self._queued.remove(self._queue.pop(at)[-1])
