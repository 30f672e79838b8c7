"""How well the demo's invented statement is matched."""

from collections import Counter

from tests.support.gmina import day
from zdroj.core.services import demo
from zdroj.core.services.billing import calendar, runs
from zdroj.core.services.demo import payers
from zdroj.core.services.importing.import_bank import import_bank

TODAY = day("2026-10-05")


def billed_demo(folder, **size):
    db = demo.create_demo(folder / "demo.db", TODAY, **size)
    runs.issue_run(db, calendar.billing_periods(db, TODAY)[1], TODAY)
    return db


def matching_counts(db, folder, seed):
    invented = payers.invented_transfers(db, TODAY, seed=seed)
    (folder / "wyciag.sta").write_bytes(payers.statement_file(db, invented))
    counts = Counter()
    for truth, outcome in zip(
        invented, import_bank(db, folder / "wyciag.sta", dry_run=True).outcomes, strict=True
    ):
        found = outcome.record.customer
        counts.update(all=1, named=truth.is_named, matched=bool(found and truth.is_named))
        counts["wrong"] += bool(found and found.id != truth.customer_id)
    return counts
