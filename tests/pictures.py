"""python -m tests.pictures: makes the pictures in docs/ again, from the demo."""

import tempfile
from pathlib import Path

import pypdfium2

from tests.support.clerk import clerk_outside_pytest
from tests.support.display import use_clerks_screen
from tests.support.gmina import day
from zdroj.core.services import demo, invoices
from zdroj.reports.batch import batch_pdf

PICTURES = Path(__file__).parents[1] / "docs" / "pictures"
TODAY = day("2026-10-05")

use_clerks_screen()
with tempfile.TemporaryDirectory() as folder:
    db = demo.create_demo(Path(folder) / "demo.db", TODAY)
    clerk = clerk_outside_pytest(db.path, TODAY)
    clerk.photograph("start", PICTURES)
    clerk.go("Odczyty")
    clerk.photograph("readings", PICTURES)
    clerk.go("Rozliczenie")
    clerk.click("Wystaw faktury", "Wystaw")
    ids = [heading.id for heading in invoices.of_period(db, clerk.window.desk.period)]
    richest = max(ids[:60], key=lambda key: len(invoices.get_invoice(db, key).sections[0].meters))
    with pypdfium2.PdfDocument(batch_pdf(db, [richest])) as document:
        document[0].render(scale=1.3, grayscale=True).to_pil().save(PICTURES / "invoice.png", optimize=True)
    clerk.leave()
