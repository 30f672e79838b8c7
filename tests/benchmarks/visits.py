"""Leaks and stopped meters planted in three demos."""

from collections import Counter

from tests.benchmarks.figures import Figure
from tests.support.visits import planted_and_found


def measure(folder):
    counts = Counter()
    for seed in (1, 2, 3):
        planted, found = planted_and_found(folder / f"{seed}.db", seed=seed)
        counts["False alarms among 4 500 points"] += len(found.keys() - planted.keys())
        for point, factor in planted.items():
            counts[f"Use × {factor:.1f}: planted"] += 1
            counts[f"Use × {factor:.1f}: found"] += point in found
    yield from (Figure(name, count, "") for name, count in sorted(counts.items()))
