"""Accounts of format 0001 keep their balance and interest on every day, but for the faults that have ended.

`daily-balances.txt` has a digest of each customer's figures on each day, as release 78e99d5 gave them.
`0001-accounts` is invented data entered with that release: one customer for each of four faults, and random
histories for 21 more, under a threshold, interest first, and due dates left on days off.
"""

import hashlib
import lzma
import sqlite3
from contextlib import closing
from datetime import date, timedelta

import pytest

from tests.formats.make import HERE
from tests.support.gmina import day
from zdroj.core.domain.receivables.account import Account, Adjustment
from zdroj.core.services.office import check, office
from zdroj.core.services.receivables import accounts, interest, upgrade


def opened(tmp_path, name):
    (path := tmp_path / "stara.db").write_bytes(lzma.decompress((HERE / f"{name}.db.xz").read_bytes()))
    return office.open_office(path)


def differing(db, name):
    rows = [line.split() for line in (HERE / "daily-balances.txt").read_text().splitlines()]
    rows, rules, found = [row[1:] for row in rows if row[0] == name], interest.get_rules(db), set()
    assert len(rows) == len(accounts.all_customers(db))
    for first, last, number, digest in rows:
        history = accounts.get_history(db, accounts.find_customer(db, number).id, day(last))
        days = (day(first) + timedelta(at) for at in range((day(last) - day(first)).days + 1))
        daily = (Account(history.entries, each, rules, history.account.regimes, brief=True) for each in days)
        figures = "\n".join(f"{each.balance:.2f} {each.interest:.2f}" for each in daily)
        if not hashlib.sha256(figures.encode()).hexdigest().startswith(digest):
            found.add(number)
    return found


def test_the_kept_database_has_the_same_figures_for_everyone_on_every_day(tmp_path):
    db = opened(tmp_path, "0001")
    assert (differing(db, "0001"), upgrade.get_review(db).accounts) == (set(), [])


@pytest.fixture
def eventful(tmp_path):
    return opened(tmp_path, "0001-accounts")


def test_only_accounts_with_a_fault_change_and_the_clerk_is_shown_them(eventful):
    shown = [(who.number, what, str(amount)) for who, what, amount in upgrade.get_review(eventful).accounts]
    assert shown[:4] == [
        ("00001", Adjustment.WRITE_OFF_SHRANK, "583.02"),
        ("00002", Adjustment.WRITE_OFF_SHRANK, "200.00"),
        ("00003", Adjustment.REFUND_UNCOVERED, "80.00"),
        ("00004", Adjustment.REBILL_COVERED, "583.02"),
    ]
    assert (
        {"00001", "00002", "00003", "00004"} <= differing(eventful, "0001-accounts") <= {e[0] for e in shown}
    )
    assert len({each[0] for each in shown}) < 15
    assert check.problems(eventful) == []


def test_unlawful_settings_end_with_the_day_of_the_upgrade(eventful):
    review, rules = upgrade.get_review(eventful), interest.get_rules(eventful)
    assert review.starts_on - date.today() in (timedelta(1), timedelta(0))  # midnight may have passed
    before, after = (rules.policy_on(review.starts_on - timedelta(back)) for back in (1, 0))
    assert [(p.threshold, p.commercial_margin, p.interest_first, p.is_former) for p in (before, after)] == [
        (3, 8, True, True),
        (0, 10, True, False),
    ]
    assert (review.kept_days_off, office.get_office(eventful).settings.skip_days_off) == (True, True)
    assert [each.party.name for each in interest.unswitched(eventful)] == ["Tartak Zmyślony"]


def test_the_treasurer_is_told_what_a_closed_quarter_wrote_off_too_much(tmp_path):
    (path := tmp_path / "stara.db").write_bytes(lzma.decompress((HERE / "0001-accounts.db.xz").read_bytes()))
    with closing(sqlite3.connect(path)) as raw, raw:
        raw.execute("INSERT INTO closings VALUES (1, '2025-09-30', '2025-10-01', 0, x'', NULL, '')")
    assert str(upgrade.get_review(office.open_office(path)).overstated_write_offs) == "783.02"
