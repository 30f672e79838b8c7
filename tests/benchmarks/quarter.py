"""The default demo's quarter, issued and saved as PDF through the window."""

from tests.benchmarks.figures import Figure, Watch
from tests.support.clerk import clerk_outside_pytest
from tests.support.gmina import day
from zdroj.core.services import demo
from zdroj.core.services.billing import invoices

TODAY = day("2026-10-05")


def measure(folder):
    db = demo.create_demo(folder / "demo.db", TODAY)
    clerk = clerk_outside_pytest(db.path, TODAY)
    period = clerk.window.desk.period
    earlier = len(invoices.of_period(db, period))
    clerk.go("Rozliczenie")
    clerk.click("Wystaw faktury")
    with Watch(clerk) as issuing:
        clerk.click("Wystaw")
    count = len(invoices.of_period(db, period)) - earlier
    yield Figure("Invoices in the demo's quarter", count, "", least=1400)
    yield from issuing.figures("Issuing", count, most=10)
    clerk.click("Drukuj faktury", "Zapisz PDF")
    with Watch(clerk) as printing:
        clerk.name_file(folder / "faktury.pdf")
    assert "Zapisano" in clerk.sees()
    yield from printing.figures("Printing to PDF", count + earlier, most=10)
    clerk.leave()
