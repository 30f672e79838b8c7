"""Reading another program's invoices for a trial period, and comparing them."""

from datetime import date
from pathlib import Path

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.periods import Span
from zdroj.core.domain.common.progress import Progress, silent
from zdroj.core.domain.moving.comparison import Theirs
from zdroj.core.exchange.sheets import moving_sheets
from zdroj.core.exchange.sheets.layouts import Choices
from zdroj.core.exchange.sheets.sheet import Row
from zdroj.core.services.importing.imports import Imported, Outcome, imported_from, open_sheet
from zdroj.core.services.moving.trial import Compared, Trial, keep_trial, read_comparison
from zdroj.core.storage.database import Database

LAYOUT = moving_sheets.TRIAL


def import_trial(
    db: Database,
    path: Path,
    period: Span,
    issue_date: date,
    choices: Choices | None = None,
    *,
    dry_run: bool = False,
    progress: Progress = silent,
) -> tuple[Imported[Theirs], Compared]:
    """Issues nothing. Unless it is a dry run, the sheet's rows are kept in place of an earlier trial's."""
    with db.write(dry_run=dry_run) as connection:
        sheet = open_sheet(connection, path, LAYOUT, choices or Choices())
        outcomes: dict[Row, Outcome[Theirs]] = {}
        seen: set[Theirs] = set()
        for row in sheet.rows:
            if record := moving_sheets.theirs_of(row):
                # Without a number or a point, two equal rows may well be two points' invoices.
                is_repeat = record in seen and bool(record.number or record.point)
                outcomes[row] = Outcome(
                    row.number, record, not is_repeat, "Powtórzony wiersz" if is_repeat else ""
                )
                seen.add(record)
        result = imported_from(sheet, outcomes)
        if not outcomes:
            raise Refusal(f"W pliku „{path.name}” nie ma żadnej faktury.")
        trial = Trial(period, issue_date, [each.record for each in result.outcomes if each.is_new])
        keep_trial(connection, trial)
        return result, read_comparison(connection, trial, progress)
