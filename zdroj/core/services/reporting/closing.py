"""Closing a quarter, and opening it again."""

from collections.abc import Callable
from datetime import date

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import total
from zdroj.core.domain.common.periods import Span
from zdroj.core.domain.common.progress import Progress, silent
from zdroj.core.domain.common.text import checked_text
from zdroj.core.domain.reporting.quarter_lock import Closing
from zdroj.core.services.dispatch.ksef.documents import read_documents
from zdroj.core.services.reporting.quarter_figures import QuarterFigures
from zdroj.core.services.reporting.water import whole_balance
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.receivables import transfers as transfer_store
from zdroj.core.storage.reporting import closings as store

__all__ = ["Closing"]


def history(db: Database) -> list[Closing]:
    with db.read() as connection:
        return store.load_all(connection)


def _check_closable(connection: Connection, quarter: Span, today: date) -> None:
    if today <= quarter.last:
        raise Refusal(f"Ten kwartał trwa do {polish.day(quarter.last)}, więc nie można go jeszcze zamknąć.")
    if store.in_force(connection, quarter):
        raise Refusal("Ten kwartał jest już zamknięty.")


def doubts(db: Database, quarter: Span, today: date, progress: Progress = silent) -> list[str]:
    """What the clerk may want to see to first. None of it forbids closing."""
    with db.read() as connection:
        _check_closable(connection, quarter, today)
        books = QuarterFigures(connection, quarter, progress)
        counts = {
            "Punkty bez faktury": len(books.figures.unbilled),
            "Niewydrukowane dokumenty": sum(each.awaits_printing for each in books.billed),
            "Niewyjaśnione przelewy z tego kwartału": sum(
                each.transfer.on <= quarter.last for each in transfer_store.waiting(connection)
            ),
            "Dokumenty bez numeru KSeF": sum(
                bool(each.deadline) and each.heading.issue_date <= quarter.last
                for each in read_documents(connection)
            ),
        }
        found = [f"{text}: {polish.number(count)}." for text, count in counts.items() if count]
        if books.intakes and whole_balance(books.water(quarter)).pumped is None:
            found.append("Nie wpisano wydobycia wody.")
        return found


def close(
    db: Database,
    quarter: Span,
    today: date,
    keep: Callable[[QuarterFigures], bytes],
    progress: Progress = silent,
) -> None:
    """`keep` saves the reports, and returns them for the database. If it fails, nothing is locked."""
    with db.write() as connection:
        _check_closable(connection, quarter, today)
        books = QuarterFigures(connection, quarter, progress)
        moved = books.turnover
        if not moved.adds_up or moved.charged != total(row.total.gross for row in books.vat_rows):
            raise Refusal(
                "Salda nie zgadzają się z obrotami albo z rejestrem VAT. Sprawdź bazę w Ustawieniach."
            )
        store.add(connection, quarter, today, keep(books))


def reopen(db: Database, quarter: Span, today: date, reason: str) -> None:
    reason = checked_text(reason, "reason", 240)
    with db.write() as connection:
        current = [each for each in store.load_all(connection) if not each.reopened_on]
        if (closing := store.in_force(connection, quarter)) is None:
            raise Refusal("Ten kwartał nie jest zamknięty.")
        if (latest := max(each.quarter.last for each in current)) > quarter.last:
            raise Refusal(f"Najpierw otwórz późniejszy kwartał, zamknięty do {polish.day(latest)}.")
        store.reopen(connection, closing.id, today, reason)
