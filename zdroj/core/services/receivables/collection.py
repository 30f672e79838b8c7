"""Who is late, who has paid too much, and who waits for a refund."""

from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from zdroj.core.domain.common.money import total
from zdroj.core.domain.common.progress import Progress, silent
from zdroj.core.domain.office.parties import Customer
from zdroj.core.domain.receivables.collection import (
    LetterKind,
    PlanState,
    barred_after,
    by_age,
    nearing_limitation,
    plan_state,
)
from zdroj.core.services.office.office import read_office
from zdroj.core.services.receivables.accounts import each_account
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.receivables import ledger
from zdroj.core.storage.receivables import letters as store
from zdroj.core.storage.register import customers as customer_store

REFUND_DAYS = 14


@dataclass(frozen=True, slots=True)
class Debtor:
    customer: Customer
    balance: Decimal
    ages: list[Decimal]
    interest: Decimal
    last_letter: tuple[LetterKind, date] | None = None
    plan: PlanState | None = None
    barred_after: date | None = None
    """Where a debt is near limitation, or past it."""

    @property
    def overdue(self) -> Decimal:
        return total(self.ages)


def read_debtors(connection: Connection, day: date, progress: Progress = silent) -> list[Debtor]:
    """Everyone whose account isn't at zero."""
    customers, years = customer_store.load_all(connection), read_office(connection).settings.limitation_years
    dunned, plans, found = store.last_dunned(connection), store.plans(connection), []
    for key, account in each_account(connection, day, list(customers), progress):
        if account.balance or account.interest:
            plan = plan_state(plans[key].claim, account) if key in plans else None
            barred = min(
                (barred_after(debt, years) for debt in nearing_limitation(account, years)), default=None
            )
            found.append(
                Debtor(
                    customer=customers[key],
                    balance=account.balance,
                    ages=by_age(account),
                    interest=account.interest,
                    last_letter=dunned.get(key),
                    plan=plan if plan and plan.left else None,
                    barred_after=barred,
                )
            )
    return found


def debtors(db: Database, day: date, progress: Progress = silent) -> list[Debtor]:
    with db.read() as connection:
        return read_debtors(connection, day, progress)


def in_arrears(db: Database, day: date, progress: Progress = silent) -> list[Debtor]:
    """The largest arrears first."""
    late = [each for each in debtors(db, day, progress) if each.overdue or each.interest]
    return sorted(late, key=lambda each: (each.overdue, each.interest), reverse=True)


def overpaid(db: Database, day: date, progress: Progress = silent) -> list[Debtor]:
    return [each for each in debtors(db, day, progress) if each.balance < 0]


def refunds_due(connection: Connection, today: date) -> list[tuple[Customer, date, Decimal]]:
    """Each with its deadline."""
    requests = ledger.unmet_refund_requests(connection)
    return [
        (customer_store.load(connection, key), requests[key] + timedelta(REFUND_DAYS), account.overpayment)
        for key, account in each_account(connection, today, list(requests))
        if account.overpayment
    ]
