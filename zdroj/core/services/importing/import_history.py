"""Importing another program's past readings, which are never billed: whole, or not at all."""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.progress import Progress, silent
from zdroj.core.domain.common.text import number_key
from zdroj.core.domain.office.backups import Occasion
from zdroj.core.domain.register.meters import Meter, Reading, ReadingKind
from zdroj.core.exchange.sheets import readings_sheet
from zdroj.core.exchange.sheets.layouts import Choices, Column
from zdroj.core.exchange.sheets.readings_sheet import ReadingRecord
from zdroj.core.exchange.sheets.sheet import Row
from zdroj.core.services.importing.imports import Imported, Outcome, imported_from, open_sheet
from zdroj.core.services.office import backups
from zdroj.core.storage.database import Database
from zdroj.core.storage.register import meters as meter_store
from zdroj.core.storage.register import points as point_store

LAYOUT = replace(readings_sheet.LAYOUT, name="history")


def import_history(
    db: Database,
    path: Path,
    choices: Choices | None = None,
    *,
    dry_run: bool = False,
    progress: Progress = silent,
) -> Imported[ReadingRecord]:
    """Despite a mismatch, rows that don't fit the register are skipped, as of meters taken out long ago."""
    backups.before(db, Occasion.IMPORT, dry_run=dry_run)
    with db.write(dry_run=dry_run) as connection:
        sheet = open_sheet(connection, path, LAYOUT, choices or Choices())
        records = [(row, record) for row in sheet.rows if (record := readings_sheet.record_of(row))]
        meters: dict[str, Meter] = {}
        for point in point_store.each(connection, progress):
            meters |= {
                number_key(m.number): m for m in point.meters if m.readings[0].kind is ReadingKind.OPENING
            }
        outcomes: dict[Row, Outcome[ReadingRecord]] = {}
        new: dict[int, list[Reading]] = defaultdict(list)
        misfits = 0
        for row, record in sorted(records, key=lambda pair: pair[1].on, reverse=True):
            meter = meters.get(number_key(record.meter))
            known = [*meter.earlier, *new[meter.id], *meter.readings] if meter else []
            if any((each.on, each.value) == (record.on, record.value) for each in known):
                outcomes[row] = Outcome(row.number, record, is_new=False, note="Ten odczyt już jest")
            elif misfit := _misfit(record, meter, known):
                misfits += 1
                outcomes[row] = Outcome(row.number, record, is_new=False, note=f"Pominięty. {misfit[1]}")
                if not sheet.despite_mismatch:
                    row.fault(*misfit, "mismatch")
            elif meter:
                new[meter.id].append(Reading(record.on, record.value, ReadingKind.EARLIER))
                outcomes[row] = Outcome(row.number, replace(record, meter=meter.number), is_new=True)
        result = imported_from(sheet, outcomes, len(sheet.rows) - len(records))
        if misfits:
            result.warnings.append(
                f"Pominięte wiersze, które nie pasują do kartoteki: {polish.number(misfits)}."
            )
        meter_store.add_readings(connection, [(key, each) for key, own in new.items() for each in own])
        return result


def _misfit(record: ReadingRecord, meter: Meter | None, known: list[Reading]) -> tuple[Column, str] | None:
    if meter is None:
        return readings_sheet.METER, f"W kartotece nie ma przejętego wodomierza {record.meter}."
    if record.on >= meter.fitted_on:
        return readings_sheet.DAY, (
            f"Historia wodomierza {meter.number} kończy się przed jego stanem początkowym "
            f"({polish.number(meter.readings[0].value)} z {polish.day(meter.fitted_on)}). "
            "Późniejsze odczyty wczytuje się w oknie Odczyty."
        )
    for other in sorted(known, key=lambda each: abs(each.on - record.on)):
        is_falling = other.value < record.value if other.on > record.on else other.value > record.value
        if other.on <= meter.fitted_on and (other.on == record.on or is_falling):
            return readings_sheet.VALUE, (
                f"Stan {polish.number(record.value)} wodomierza {meter.number} nie pasuje do stanu "
                f"{polish.number(other.value)} z {polish.day(other.on)}."
            )
    return None
