"""Balances where one customer has thousands of invoices, paid late, in part or not at all."""

import time
from datetime import timedelta
from decimal import Decimal

from tests.benchmarks.figures import Figure
from tests.support.gmina import Gmina, day
from zdroj.core.domain.billing.invoice import InvoiceKind, Section
from zdroj.core.domain.billing.sales import PriceItem
from zdroj.core.domain.common.periods import Span
from zdroj.core.domain.receivables.entries import Entry, EntryKind, Method
from zdroj.core.services.billing.issuing import Issuer
from zdroj.core.services.receivables import accounts
from zdroj.core.services.receivables.entries import store_entries

ISSUED = day("2025-10-03")


def seconds_for(path, count):
    gmina, days = Gmina(path), Span(ISSUED, ISSUED)
    gmina.customer()
    (buyer,) = accounts.all_customers(gmina.db)
    sections = (Section(days, (PriceItem("Usługa", "szt.", Decimal(100), "8", "").line(Decimal(1)),)),)
    with gmina.db.write() as connection:
        issuer = Issuer(connection, InvoiceKind.INVOICE, ISSUED)
        issuer.store([issuer.entry(buyer, days, sections, from_run=False) for _ in range(count)])
        paid_on = (ISSUED + timedelta(30 + at % 300) for at in range(count))
        payments = [
            Entry(EntryKind.PAYMENT, on, Decimal(60), buyer.id, method=Method.TRANSFER) for on in paid_on
        ]
        store_entries(connection, payments)
    taken = []
    for _ in range(5):
        started = time.perf_counter()
        accounts.balances(gmina.db, day("2026-12-31"))
        taken.append(time.perf_counter() - started)
    return min(taken)


def measure(folder):
    small, large = (seconds_for(folder / f"{count}.db", count) for count in (2000, 20_000))
    yield Figure("Balances with 2 000 invoices on one account", small, "s", most=1)
    yield Figure("With ten times as many", large / small, "×", most=13)
