"""Issued invoices as PDF: one file for all, or a few at a time for a printer."""

from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path

from zdroj.core.domain.billing.invoice import Invoice
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.progress import Progress, silent
from zdroj.core.exchange.files import write_bytes
from zdroj.core.services.billing.invoices import each_invoice, mark_printed
from zdroj.core.services.dispatch.ksef.copies import Copies, hand_over, stamps
from zdroj.core.services.office.office import Database
from zdroj.reports.common.pages import joined

PART = 25
_IN_MEMORY = 2500
"""ReportLab holds every page uncompressed until its file is finished."""


def batch_pdf(
    db: Database, ids: Sequence[int], duplicate_on: date | None = None, progress: Progress = silent
) -> bytes:
    from zdroj.reports.billing.invoice_pdf import invoices_pdf  # the window starts without ReportLab

    def counted(start: int) -> Iterator[Invoice]:
        for done, invoice in enumerate(each_invoice(db, ids[start : start + _IN_MEMORY]), start):
            progress(done, len(ids))
            yield invoice

    if not ids:
        raise Refusal("Nie ma żadnych faktur do wydrukowania.")
    codes = stamps(db, ids)
    parts = [invoices_pdf(counted(start), duplicate_on, codes) for start in range(0, len(ids), _IN_MEMORY)]
    return parts[0] if len(parts) == 1 else joined(parts)


def batch_parts(
    db: Database, ids: Sequence[int], duplicate_on: date | None = None, progress: Progress = silent
) -> Iterator[bytes]:
    """Small PDFs, each made when it is asked for, so that memory doesn't grow with the batch."""
    for start in range(0, len(ids), PART):
        progress(start, len(ids))
        yield batch_pdf(db, ids[start : start + PART], duplicate_on)


def lawful_copies(db: Database, ids: Sequence[int], today: date) -> Copies:
    copies = hand_over(db, ids, today)
    if ids and not copies.ids:
        raise Refusal(" ".join(copies.notices))
    return copies


def save_batch(
    db: Database,
    ids: Sequence[int],
    path: Path,
    today: date,
    *,
    duplicate: bool = False,
    progress: Progress = silent,
) -> Copies:
    """A saved invoice counts as printed. One that may not be handed over yet is left out."""
    copies = lawful_copies(db, ids, today)
    write_bytes(path, batch_pdf(db, copies.ids, today if duplicate else None, progress))
    mark_printed(db, copies.ids, today, duplicate=duplicate)
    return copies
