import random
from datetime import date, timedelta
from decimal import Decimal as D

import pytest

from zdroj.core.domain.receivables.account import Account
from zdroj.core.domain.receivables.entries import Entry, EntryKind
from zdroj.core.domain.receivables.interest import InterestRules, Policy

START = date(2024, 1, 1)


def mostly_punctual(chance):
    """A year of monthly invoices for 100, now and then paid late, short or over, or corrected."""
    for key in range(1, 13):
        on = START + timedelta(30 * key)
        yield Entry(EntryKind.INVOICE, on, D(100), id=key, due_on=on + timedelta(14))
        paid_on = on + timedelta(chance.choice([0, 5, 5, 5, 14, 15, 25, 40]))
        amount = D(chance.choice([100] * 9 + [60, 140]))
        yield Entry(EntryKind.PAYMENT, paid_on, amount, id=key, invoice_id=chance.choice([None, key, 1]))
        if chance.random() < 0.1:
            yield Entry(EntryKind.CORRECTION, on + timedelta(70), D(-30), id=100 + key, invoice_id=key)


@pytest.mark.parametrize("interest_first", [False, True])
def test_skipping_what_was_paid_on_time_changes_nothing_that_is_owed(interest_first):
    rules = InterestRules([(START, D(5))], [Policy(START + timedelta(100), interest_first=interest_first)])
    skipped = 0
    for seed in range(300):
        entries = list(mostly_punctual(random.Random(seed)))
        for on in (START + timedelta(200), START + timedelta(450)):
            full, brief = (Account(entries, on, rules, brief=each) for each in (False, True))
            for figure in ("balance", "overdue", "interest", "overpayment"):
                assert getattr(brief, figure) == getattr(full, figure), (seed, on, figure)
            skipped += len(full.debts) - len(brief.debts)
    assert skipped > 600
