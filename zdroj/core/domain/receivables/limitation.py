"""When a debt is barred by time (art. 117–125 and 554 of the civil code).

A claim for water sold is barred after two years, and other periodic claims after three. It is unsettled
which holds for one contract for water and sewage, so the warning always goes by the shorter.
"""

from collections.abc import Iterable, Sequence
from datetime import date

from zdroj.core.domain.receivables.account import Account
from zdroj.core.domain.receivables.items import Debt
from zdroj.core.domain.receivables.steps import Step, StepKind

SHORTER_YEARS, LONGER_YEARS, JUDGMENT_YEARS = 2, 3, 6
LIMITATION_WARNING_DAYS = 180
NOT_RUNNING = date.max
"""While a suit or an enforcement lasts."""


def _years_on(day: date, years: int) -> date:
    """A period of limitation runs to the end of its last calendar year."""
    return date(day.year + years, 12, 31)


def barred_after(debt: Debt, years: int, steps: Iterable[Step] = ()) -> date:
    """For an item without a due date, the latest that it can be."""
    events = [(step.on, step.id, step.kind) for step in steps if debt.key in step.items]
    last = _years_on(debt.limitation_starts, years)
    for on, _, kind in sorted(events):
        if kind is StepKind.JUDGMENT:
            last = _years_on(on, years := JUDGMENT_YEARS)
        elif on > last:
            continue  # what is barred doesn't start anew
        elif kind in (StepKind.SUIT, StepKind.BAILIFF):
            last = NOT_RUNNING
        elif kind is StepKind.BAILIFF_ENDED:
            last = _years_on(on, years)
        elif kind is StepKind.ACKNOWLEDGED:
            last = max(last, _years_on(on, years))
    if debt.unpaid and debt.deferrals and debt.deferrals[-1].agreed_on <= last:
        next_due, _ = debt.unpaid_parts()[0]
        return max(last, _years_on(next_due, min(years, LONGER_YEARS)))
    return last


def nearing_limitation(account: Account, years: int, steps: Sequence[Step] = ()) -> list[Debt]:
    """Those past it too."""
    return [
        debt
        for debt in account.open_debts
        if debt.unpaid and (barred_after(debt, years, steps) - account.day).days <= LIMITATION_WARNING_DAYS
    ]


def may_hold_barred(account: Account) -> bool:
    """Without looking at the steps taken."""
    return any(
        debt.limitation_starts.year + SHORTER_YEARS < account.day.year and debt.owed for debt in account.debts
    )
