"""Invoices to the printer or to a file. Either way they then count as printed."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from zdroj.core.domain import polish
from zdroj.core.services.invoices import mark_printed
from zdroj.gui.common import dialogs
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.operations import progress
from zdroj.gui.documents.printing import print_through_dialog
from zdroj.reports.batch import batch_parts, save_batch


def _documents(ids: Sequence[int]) -> str:
    return polish.count(len(ids), "dokument", "dokumenty", "dokumentów")


def print_invoices(desk: Desk, name: str, ids: Sequence[int], duplicate: bool = False) -> None:
    def printed() -> None:
        work = partial(mark_printed, desk.db, ids, desk.today, duplicate=duplicate)
        desk.change("Zapisywanie", work, lambda _: desk.say(f"Wysłano do drukarki {_documents(ids)}."))

    pdfs = partial(batch_parts, desk.db, ids, desk.today if duplicate else None, progress)
    print_through_dialog(desk, name, pdfs, printed)


def save_invoices(desk: Desk, name: str, ids: Sequence[int], duplicate: bool = False) -> None:
    def save(path: Path) -> None:
        work = partial(save_batch, desk.db, ids, path, desk.today, duplicate=duplicate, progress=progress)
        desk.change("Zapisywanie faktur", work, lambda _: desk.say(f"Zapisano {_documents(ids)}: {path}"))

    dialogs.choose_target(desk.window, name, dialogs.PDF, save)
