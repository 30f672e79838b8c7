"""Importing a sheet of readings: whole, or not at all."""

from collections import defaultdict
from dataclasses import replace
from datetime import date
from pathlib import Path

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.periods import DAY, Span
from zdroj.core.domain.common.progress import Progress, silent, stage
from zdroj.core.domain.common.text import number_key
from zdroj.core.domain.office.backups import Occasion
from zdroj.core.domain.register import averages
from zdroj.core.domain.register.meters import LowerReading, Meter, Reading, ReadingKind, use_between
from zdroj.core.domain.register.new_readings import check_latest, checked_new_reading
from zdroj.core.domain.register.points import Point
from zdroj.core.exchange import files
from zdroj.core.exchange.sheets import radio, readings_sheet
from zdroj.core.exchange.sheets.layouts import Choices
from zdroj.core.exchange.sheets.readings_sheet import LAYOUT, ReadingRecord
from zdroj.core.exchange.sheets.sheet import Row
from zdroj.core.services.importing.imports import Imported, Outcome, open_sheet
from zdroj.core.services.office import backups
from zdroj.core.services.register import readings
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.register import meters as meter_store
from zdroj.core.storage.register import points as point_store

__all__ = ["LAYOUT", "ReadingRecord"]

_Rows = list[tuple[Row, ReadingRecord]]


def import_readings(
    db: Database,
    path: Path,
    today: date,
    choices: Choices | None = None,
    *,
    dry_run: bool = False,
    progress: Progress = silent,
) -> Imported[ReadingRecord]:
    backups.before(db, Occasion.IMPORT, dry_run=dry_run)
    with db.write(dry_run=dry_run) as connection:
        by_radio = radio.as_readings(files.read_bytes(path), path)
        sheet = open_sheet(
            connection, path, LAYOUT, choices or Choices(), grids=[by_radio] if by_radio else None
        )
        result = Imported[ReadingRecord](sheet.headers, warnings=[*sheet.warnings])
        by_number: dict[str, _Rows] = defaultdict(list)
        for done, row in enumerate(sheet.rows):
            stage(progress, 0, 2)(done, len(sheet.rows))
            if record := readings_sheet.record_of(row):
                by_number[number_key(record.meter)].append((row, record))
            elif not row.is_faulty:
                result.empty += 1
        fitted: dict[str, list[tuple[Point, Meter]]] = defaultdict(list)
        outcomes: dict[Row, Outcome[ReadingRecord]] = {}
        for point in point_store.each(connection, stage(progress, 1, 2)):
            for meter in point.meters:
                for key in {
                    number_key(each) for each in (meter.number, meter.radio) if each
                } & by_number.keys():
                    fitted[key].append((point, meter))
        if by_radio and (strangers := [key for key in by_number if not fitted[key]]):
            result.empty += sum(len(by_number.pop(key)) for key in strangers)
            result.warnings.append(
                f"Pominięte nadajniki, których nie ma w kartotece ({polish.number(len(strangers))}): "
                f"{polish.some_of(strangers, 6)}"
            )
        new: list[tuple[int, Reading]] = []
        for key, rows in by_number.items():
            outcomes |= _import_number(connection, fitted[key], rows, new, today, bool(by_radio))
        sheet.refuse_if_faulty()
        # A meter may be in the file under its own number and under its module's.
        meter_store.add_readings(
            connection, list({(key, each.on): (key, each) for key, each in new}.values())
        )
        result.outcomes = [outcomes[row] for row in sheet.rows if row in outcomes]
        return result


def _import_number(
    connection: Connection,
    fitted: list[tuple[Point, Meter]],
    rows: _Rows,
    new: list[tuple[int, Reading]],
    today: date,
    is_by_radio: bool,
) -> dict[Row, Outcome[ReadingRecord]]:
    """One number may have stood at several points in turn: a reading's date says at which."""
    outcomes = {}
    fitted.sort(key=lambda pair: pair[1].fitted_on)
    for row, record in sorted(rows, key=lambda pair: pair[1].on):
        if not fitted:
            row.fault(readings_sheet.METER, f"W kartotece nie ma wodomierza {record.meter}.")
            continue
        index = max((i for i, (_, m) in enumerate(fitted) if m.fitted_on < record.on), default=0)
        point, meter = fitted[index]
        record = replace(record, meter=meter.number)
        existing = meter.reading_on(record.on)
        if existing and (existing.value == record.value or is_by_radio) and not existing.is_estimate:
            record = replace(record, value=existing.value)
            outcomes[row] = Outcome(row.number, record, is_new=False, note="Ten odczyt już jest")
            continue
        if meter_store.was_replaced(connection, meter, record.on, record.value):
            outcomes[row] = Outcome(row.number, record, is_new=False, note="Ten odczyt został już poprawiony")
            continue
        if record.on < meter.fitted_on and meter.readings[0].kind is ReadingKind.OPENING:
            row.fault(
                readings_sheet.DAY,
                f"Data {polish.day(record.on)} jest wcześniejsza niż data poprzedniego odczytu wodomierza "
                f"{meter.number} ({polish.day(meter.fitted_on)}). Dawne odczyty wczytuje się jako historię.",
            )
            continue
        try:
            check_latest(meter, record.on)
            reading = checked_new_reading(point, meter, Reading(record.on, record.value))
        except LowerReading as refusal:
            row.fault(
                readings_sheet.VALUE,
                f"{refusal} Jeśli licznik przeszedł przez zero, wpisz odczyt w oknie Odczyty.",
            )
        except Refusal as refusal:
            row.fault(readings_sheet.DAY if refusal.field == "on" else readings_sheet.VALUE, str(refusal))
        else:
            readings.drop_estimates(connection, meter, reading.on)
            new.append((meter.id, reading))
            outcomes[row] = Outcome(
                row.number, record, is_new=True, note=remark_on(point, meter, reading, today)
            )
            fitted[index] = (point, meter.with_reading(reading))
    return outcomes


def remark_on(point: Point, meter: Meter, reading: Reading, today: date) -> str:
    if reading.on > today:
        return "Data z przyszłości"
    previous = meter.latest_real(reading.on - DAY)
    span, use = Span(previous.on + DAY, reading.on), use_between(previous, reading)
    usual = averages.usual_at(point, meter, span)
    found = averages.oddity(use, usual, span.days)
    return averages.describe(found, use, usual) if found else ""
