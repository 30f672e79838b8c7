"""What a late business owes for the costs of recovery (art. 10 of the act on late commercial payments)."""

from datetime import date
from decimal import Decimal

from zdroj.core.domain.common.deadlines import working_day_before
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import checked_number, rounded, total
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


def euros_owed(account: Account, debt: Debt) -> int:
    """By the invoice as it stood corrected on its due date."""
    return euros_for(total(e.amount for e in account.of_invoice(debt.entry.id) if e.entry.on <= debt.due_on))


def in_zlote(euros: int, rate: Decimal) -> Decimal:
    lowest, highest = _LIKELY_RATES
    if not lowest <= checked_number(rate, 4, "rate") <= highest:
        raise Refusal("Wpisz, ile złotych kosztowało jedno euro, np. 4,2512.", "rate")
    return rounded(euros * rate)


def _has_grounds(account: Account, debt: Debt) -> bool:
    is_commercial = regime_on(account.regimes, debt.due_on + DAY).is_commercial
    return debt.entry.kind is EntryKind.INVOICE and is_commercial and any(debt.late_days(account.day))


def _compensations(account: Account) -> list[Debt]:
    return [d for d in account.debts if d.entry.cost is Cost.COMPENSATION and d.entry.kind is EntryKind.COST]


def uncompensated(account: Account) -> list[Debt]:
    """Invoices that a business paid late or hasn't paid. Each gives one compensation."""
    done = {debt.entry.invoice_id for debt in _compensations(account)}
    return [debt for debt in account.debts if debt.invoice_id not in done and _has_grounds(account, debt)]


def groundless(account: Account) -> list[Debt]:
    """Compensations whose invoice has since turned out to be paid in time, cancelled, or a consumer's."""
    return [
        debt
        for debt in _compensations(account)
        if debt.entry.invoice_id
        and not any(_has_grounds(account, each) for each in account.of_invoice(debt.entry.invoice_id))
    ]
