"""The proof that nothing was given back that wasn't charged, and that all credit is money really paid."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.money import ZERO, total
from zdroj.core.domain.receivables.account import Account, standing_on
from zdroj.core.domain.receivables.entries import Entry, EntryKind, old_invoice_id


def account_faults(entries: Sequence[Entry], account: Account) -> Iterator[str]:
    """The account must not be a brief one."""
    standing, money = standing_on(entries, account.day), polish.money
    sums: dict[EntryKind, Decimal] = defaultdict(Decimal)
    invoiced: dict[int, Decimal] = defaultdict(Decimal)
    for entry in standing:
        sums[entry.kind] += entry.amount
        if entry.is_document:
            invoiced[entry.invoice_id or entry.id] += entry.amount
    for entry in standing:
        # Format 0001 has negative invoices, after estimates; the proof of volumes sees to those.
        if entry.kind is EntryKind.INVOICE and invoiced[entry.id] < 0 <= entry.amount:
            yield f"faktura {entry.number} oddaje o {money(-invoiced[entry.id])} więcej, niż naliczono"
    brought_in = total(-e.amount for e in standing if e.kind is EntryKind.OPENING and e.amount < 0)
    for entry in (each for each in standing if each.is_old_invoice):
        # Where its whole sum isn't known, all that corrections give back counts as paid in the old program.
        corrected_away = -invoiced[old_invoice_id(entry.id)]
        brought_in += max((entry.gross or corrected_away) - entry.amount, ZERO)
    # A refund of a payment that was then reversed is a debt, and may be let off like any other.
    let_off = total(d.written_off + d.passed for d in account.debts if d.entry.kind is EntryKind.REFUND)
    paid = sums[EntryKind.PAYMENT] + brought_in - sums[EntryKind.REFUND] + let_off
    if account.overpayment > max(paid, ZERO):
        yield f"nadpłata wynosi {money(account.overpayment)}, a wpłacono {money(max(paid, ZERO))}"
    if (passed := total(debt.passed for debt in account.debts)) != sums[EntryKind.PASSED_TO_HEIRS]:
        yield f"spadkobiercy przejęli {money(sums[EntryKind.PASSED_TO_HEIRS])}, a dług to {money(passed)}"
    written_off = total(debt.written_off for debt in account.debts)
    moved = total(
        e.change for e in standing if e.kind not in (EntryKind.WRITE_OFF, EntryKind.PASSED_TO_HEIRS)
    )
    expected = moved - written_off - passed + total(debt.interest_paid for debt in account.debts)
    if account.balance != expected or written_off > sums[EntryKind.WRITE_OFF]:
        yield f"saldo wynosi {money(account.balance)}, a z zapisów wynika {money(expected)}"
