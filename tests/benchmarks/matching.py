"""Invented statements of 1 000 transfers, matched against the default demo."""

import time
from collections import Counter
from datetime import date

from tests.benchmarks.figures import Figure
from tests.support.clerk import clerk_outside_pytest
from tests.support.matching import billed_demo, matching_counts
from zdroj.core.services.importing.import_bank import import_bank


def measure(folder):
    db = billed_demo(folder)
    counts = sum((matching_counts(db, folder, seed) for seed in range(201, 211)), Counter())
    yield Figure("Transfers on ten statements", counts["all"], "")
    yield Figure("Naming an invoice or a customer", counts["named"], "")
    yield Figure("Of those, matched by themselves", 100 * counts["matched"] / counts["named"], "%", least=95)
    yield Figure("Wrong matches", counts["wrong"], "", most=0)


def waiting_list(folder):
    db, today = billed_demo(folder), date(2026, 12, 1)
    rows = (f"{today};{10 + at % 900},{at % 100:02};Wpłata {at};Jan Nowak{at}\n" for at in range(10_000))
    (path := folder / "wyciag.csv").write_text("Data;Kwota;Tytuł;Nadawca\n" + "".join(rows), "utf-8")
    import_bank(db, path)
    clerk = clerk_outside_pytest(db.path, today)
    began = time.perf_counter()
    clerk.go("Wpłaty")
    clerk.tab("Wyciągi z banku")
    seconds = time.perf_counter() - began
    yield Figure(
        "Transfers that wait", clerk.field("Przelewy do wyjaśnienia").model().rowCount(), "", least=9_900
    )
    yield Figure("Opening their list", seconds, "s", most=2)
