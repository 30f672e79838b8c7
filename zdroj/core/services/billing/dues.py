"""The state of the buyer's account that a new document prints."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from zdroj.core.domain.billing.dues import dues_found, remaining_after
from zdroj.core.domain.billing.invoice import Dues, Invoice
from zdroj.core.domain.receivables.entries import Entry, EntryKind
from zdroj.core.domain.receivables.limitation import may_hold_barred
from zdroj.core.services.receivables.accounts import each_account
from zdroj.core.services.receivables.cases import read_case
from zdroj.core.storage.database import Connection
from zdroj.core.storage.receivables import ledger


def read_dues(connection: Connection, ids: Sequence[int], issue_date: date) -> dict[int, Dues]:
    """A refund or a correction dated after the invoice counts too, since it has already been made."""
    changed: dict[date, list[int]] = defaultdict(list)
    for key, day in ledger.changed_after(connection, ids, issue_date).items():
        changed[day].append(key)
    latest = {
        key: account
        for day, keys in changed.items()
        for key, account in each_account(connection, day, keys, brief=True)
    }
    found = {}
    for key, account in each_account(connection, issue_date, ids, brief=True):
        barred = read_case(connection, key, issue_date).left_out if may_hold_barred(account) else []
        found[key] = dues_found(account, latest.get(key, account), barred)
    return found


def correction_dues(connection: Connection, correction: Invoice, original_id: int) -> Dues:
    key = correction.buyer.id
    entries = ledger.of_customers(connection, [key])[key]
    entry = Entry(
        EntryKind.CORRECTION,
        correction.issue_date,
        correction.total.gross,
        key,
        id=max((each.id for each in entries if each.is_document), default=0) + 1,
        due_on=correction.due_date,
        invoice_id=original_id,
        number=correction.number,
    )
    return remaining_after(
        correction.buyer,
        entry,
        entries,
        ledger.interest_rules(connection),
        ledger.regimes(connection, [key])[key],
    )
