"""Checking the database: the file, the numbering, the sums, and that nothing is billed twice."""

from zdroj.core.domain import polish
from zdroj.core.domain.progress import Progress, silent
from zdroj.core.storage import checks
from zdroj.core.storage import invoices as invoice_store
from zdroj.core.storage.database import Database


def problems(db: Database, *, thorough: bool = True, progress: Progress = silent) -> list[str]:
    """Raises `Damaged` for a broken file. A thorough check also reads every index and document."""
    db.verify(again=thorough)
    found = {}
    with db.read() as connection:
        for name, where in checks.findings(connection):
            progress(0, 1)
            found[name] = where
        if thorough:
            count, wrong = checks.counts(connection)["invoices"], []
            for done, (number, listed, invoice) in enumerate(invoice_store.totals(connection)):
                progress(done, count)
                if invoice is None or (invoice.number, invoice.total) != (number, listed):
                    wrong.append(number)
            found["Treść nie zgadza się z kwotą dokumentu"] = wrong
    return [f"{name}: {polish.some_of(where)}" for name, where in found.items() if where]
