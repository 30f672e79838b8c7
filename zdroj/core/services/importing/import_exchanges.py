"""Many meters exchanged at once, from a sheet or a grid: all of them, or none."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from zdroj.core.domain.common.errors import Refusal, blaming
from zdroj.core.domain.common.far_dates import check_not_future
from zdroj.core.domain.common.progress import Progress, silent
from zdroj.core.domain.common.text import number_key
from zdroj.core.domain.office.backups import Occasion
from zdroj.core.domain.register.meters import Reading, ReadingKind
from zdroj.core.exchange.sheets import exchanges_sheet as columns
from zdroj.core.exchange.sheets.exchanges_sheet import LAYOUT, ExchangeRecord, record_of
from zdroj.core.exchange.sheets.layouts import Choices
from zdroj.core.exchange.sheets.sheet import Row
from zdroj.core.services.importing.import_readings import remark_on
from zdroj.core.services.importing.imports import Imported, Outcome, imported_from, open_sheet
from zdroj.core.services.office import backups
from zdroj.core.services.register.meters import NewMeter, store_exchange
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.register import meters as meter_store
from zdroj.core.storage.register import points as point_store

__all__ = ["LAYOUT", "ExchangeRecord"]

_BLAMED = {"on": columns.DAY, "value": columns.LAST, "meter": columns.NEW, "start_value": columns.FIRST}


def _store(connection: Connection, record: ExchangeRecord, today: date) -> tuple[bool, str]:
    """Whether it is new, and what looks odd about it."""
    with blaming("on"):
        check_not_future(record.on, today)
    ids = meter_store.ids_by_number(connection, record.old)
    if not ids:
        raise Refusal(f"W kartotece nie ma wodomierza {record.old}.")
    for meter_id in ids:
        point = point_store.load_with_meter(connection, meter_id)
        last = point.meter(meter_id).readings[-1]
        is_replaced = any(
            m.replaces_id == meter_id and number_key(m.number) == number_key(record.new) for m in point.meters
        )
        if is_replaced and (last.on, last.value) == (record.on, record.last_value):
            return False, "Ta wymiana już jest"
    reading = Reading(record.on, record.last_value, ReadingKind.REMOVAL)
    new = NewMeter(
        record.new,
        record.first_value,
        legalised_until=record.legalised_until,
        seal=record.seal,
        diameter=record.diameter,
    )
    store_exchange(connection, point, meter_id, reading, new)
    return True, remark_on(point, point.meter(meter_id), reading, today)


def import_exchanges(
    db: Database,
    path: Path,
    today: date,
    choices: Choices | None = None,
    *,
    dry_run: bool = False,
    progress: Progress = silent,
) -> Imported[ExchangeRecord]:
    backups.before(db, Occasion.IMPORT, dry_run=dry_run)
    with db.write(dry_run=dry_run) as connection:
        sheet = open_sheet(connection, path, LAYOUT, choices or Choices())
        records = [(row, record) for row in sheet.rows if (record := record_of(row))]
        outcomes: dict[Row, Outcome[ExchangeRecord]] = {}
        # By date, since a meter taken out at one point may go in at another.
        for done, (row, record) in enumerate(sorted(records, key=lambda pair: pair[1].on)):
            progress(done, len(records))
            try:
                outcomes[row] = Outcome(row.number, record, *_store(connection, record, today))
            except Refusal as refusal:
                row.fault(_BLAMED.get(refusal.field, columns.OLD), str(refusal))
        return imported_from(sheet, outcomes, len(sheet.rows) - len(records))


def exchange_many(
    db: Database, records: Sequence[ExchangeRecord], today: date, *, dry_run: bool = False
) -> list[str]:
    """Returns what looks odd. A refusal names the old meter."""
    remarks = []
    with db.write(dry_run=dry_run) as connection:
        for record in sorted(records, key=lambda each: each.on):
            try:
                is_new, remark = _store(connection, record, today)
            except Refusal as refusal:
                raise Refusal(f"Wodomierz {record.old}: {refusal}") from None
            if is_new and remark:
                remarks.append(f"Wodomierz {record.old}: {remark}.")
    return remarks
