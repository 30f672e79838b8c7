"""What the clerk is told about accounts, once, after a database of format 0001 has been upgraded."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from zdroj.core.domain.common.money import ZERO, total
from zdroj.core.domain.common.periods import DAY
from zdroj.core.domain.office.parties import Customer
from zdroj.core.domain.receivables.account import Account, Adjustment, standing_on
from zdroj.core.domain.receivables.entries import Entry, EntryKind
from zdroj.core.domain.receivables.interest import InterestRules, Policy, Regimes
from zdroj.core.services.receivables.interest import read_unswitched
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.office import put_setting, setting
from zdroj.core.storage.receivables import ledger
from zdroj.core.storage.register import customers as customer_store
from zdroj.core.storage.rows import chunks

_KEY = "accounts_upgrade"


@dataclass(frozen=True, slots=True)
class _Upgrade:
    """Written by migration 0003."""

    starts_on: date
    last_invoice_id: int
    last_entry_id: int
    kept_days_off: bool
    closed_until: date

    def had(self, entry: Entry) -> bool:
        return entry.id <= (self.last_invoice_id if entry.is_document else self.last_entry_id)


@dataclass(frozen=True, slots=True)
class Review:
    starts_on: date
    """The first day of the lawful rules of interest."""
    former: Policy
    kept_days_off: bool
    accounts: list[tuple[Customer, Adjustment, Decimal]]
    """Those that may now show another balance or interest than they did."""
    unswitched: int
    """Businesses that aren't on commercial interest."""
    overstated_write_offs: Decimal = ZERO
    """In closed quarters, whose saved reports and postings stay as they were."""


def _adjustments(entries: list[Entry], rules: InterestRules, regimes: Regimes) -> dict[Adjustment, Decimal]:
    """On any day: also of entries that were later reversed."""
    days = {max(each.on for each in entries), *(each.on - DAY for each in entries if each.reverses_id)}
    found: dict[Adjustment, Decimal] = {}
    for day in sorted(days):
        found |= Account(entries, day, rules, regimes).adjustments
    return found


def _overstated(entries: list[Entry], day: date, rules: InterestRules, regimes: Regimes) -> Decimal:
    entered = total(each.amount for each in standing_on(entries, day) if each.kind is EntryKind.WRITE_OFF)
    return entered - total(debt.written_off for debt in Account(entries, day, rules, regimes).debts)


def read_review(connection: Connection) -> Review | None:
    if (upgrade := setting(connection, _KEY, _Upgrade)) is None:
        return None
    rules, accounts, overstated = ledger.interest_rules(connection), [], ZERO
    for chunk in chunks(ledger.with_reductions(connection)):
        entries, regimes = ledger.of_customers(connection, chunk), ledger.regimes(connection, chunk)
        for key in chunk:
            if old := list(filter(upgrade.had, entries[key])):
                for adjustment, amount in _adjustments(old, rules, regimes[key]).items():
                    accounts.append((customer_store.load(connection, key), adjustment, amount))
                overstated += _overstated(old, upgrade.closed_until, rules, regimes[key])
    former, unswitched = rules.policy_on(upgrade.starts_on - DAY), len(read_unswitched(connection))
    if accounts or unswitched or upgrade.kept_days_off or former.differed_from_law:
        return Review(upgrade.starts_on, former, upgrade.kept_days_off, accounts, unswitched, overstated)
    return None


def get_review(db: Database) -> Review | None:
    with db.read() as connection:
        return read_review(connection)


def dismiss_review(db: Database) -> None:
    with db.write() as connection:
        put_setting(connection, _KEY, None)
