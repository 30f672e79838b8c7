"""Invented statements of 1 000 transfers, matched against the default demo."""

from collections import Counter

from tests.benchmarks.figures import Figure
from tests.support.matching import billed_demo, matching_counts


def measure(folder):
    db = billed_demo(folder)
    counts = sum((matching_counts(db, folder, seed) for seed in range(201, 211)), Counter())
    yield Figure("Transfers on ten statements", counts["all"], "")
    yield Figure("Naming an invoice or a customer", counts["named"], "")
    yield Figure("Of those, matched by themselves", 100 * counts["matched"] / counts["named"], "%", least=95)
    yield Figure("Wrong matches", counts["wrong"], "", most=0)
