"""What a late business owes for the costs of recovery (art. 10 of the act on late commercial payments)."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from zdroj.core.domain.common.deadlines import working_day_before
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import checked_number, rounded
from zdroj.core.domain.common.periods import DAY
from zdroj.core.domain.receivables.account import Account
from zdroj.core.domain.receivables.entries import Cost, EntryKind
from zdroj.core.domain.receivables.interest import regime_on
from zdroj.core.domain.receivables.items import Debt

_LIKELY_RATES = Decimal(2), Decimal(10)


def euros_for(amount: Decimal) -> int:
    if amount <= 5000:
        return 40
    return 70 if amount < 50_000 else 100


def rate_day(debt: Debt) -> date:
    """The central bank's average rate of this day applies: the last working one before the due month."""
    return working_day_before(debt.due_on.replace(day=1))


def compensation(debt: Debt, rate: Decimal) -> Decimal:
    lowest, highest = _LIKELY_RATES
    if not lowest <= checked_number(rate, 4, "rate") <= highest:
        raise Refusal("Wpisz, ile złotych kosztowało jedno euro, np. 4,2512.", "rate")
    return rounded(euros_for(debt.amount) * rate)


def _compensated(debts: Iterable[Debt]) -> set[int | None]:
    return {debt.entry.invoice_id for debt in debts if debt.entry.cost is Cost.COMPENSATION}


def uncompensated(account: Account) -> list[Debt]:
    """Invoices that a business paid late or hasn't paid. Each gives one compensation."""
    done = _compensated(account.debts)
    return [
        debt
        for debt in account.debts
        if debt.entry.kind is EntryKind.INVOICE
        and debt.invoice_id not in done
        and regime_on(account.regimes, debt.due_on + DAY).is_commercial
        and any(debt.late_days(account.day))
    ]
