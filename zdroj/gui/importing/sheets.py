"""The two sheets that can be imported: the register and readings."""

from functools import partial
from typing import Any

from zdroj.core.services.importing import import_readings, import_register
from zdroj.core.services.importing.import_register import RegisterRecord
from zdroj.core.services.tariffs.tariffs import get_tariffs
from zdroj.gui.common import dialogs
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.lists import save_as
from zdroj.gui.common.operations import progress
from zdroj.gui.importing.dialog import ImportDialog, Importer
from zdroj.reports.common.table import Column, Kind, Report, Row, Table

_REGISTER = (
    Column("Nr", width=7),
    Column("Odbiorca", width=22),
    Column("Adres punktu", width=22),
    Column("Grupy", width=8),
    Column("Wodomierz", width=12),
    Column("Rodzaj", width=12),
    Column("Stan, ryczałt", Kind.NUMBER, 12),
    Column("Data stanu", Kind.DATE, 11),
    Column("Saldo", Kind.AMOUNT, 9),
)
_READINGS = (Column("Wodomierz"), Column("Data odczytu", Kind.DATE), Column("Stan", Kind.NUMBER))


def _start(desk: Desk, importer: Importer[Any]) -> None:
    dialogs.choose_file(desk.window, importer.title, dialogs.SHEETS, partial(ImportDialog, desk, importer))


def import_register_sheet(desk: Desk) -> None:
    today = desk.today
    importer = Importer(
        "Wczytanie kartoteki",
        import_register.LAYOUT,
        lambda path, choices, dry_run: import_register.import_register(
            desk.db, path, choices, dry_run=dry_run, progress=progress, today=today
        ),
        _REGISTER,
        _register_cells,
    )
    _start(desk, importer)


def _register_cells(record: RegisterRecord) -> Row:
    return (
        record.customer.number,
        record.customer.party.name,
        record.place.full_address,
        ", ".join(record.groups.values()),
        record.meter,
        record.kind.label if record.meter else ("ryczałt" if record.flat_rate else ""),
        record.value if record.meter else record.flat_rate,
        record.as_of,
        record.balance,
    )


def save_register_template(desk: Desk) -> None:
    kinds = {"text": Kind.TEXT, "number": Kind.NUMBER, "date": Kind.DATE}
    columns = [
        Column(each.title, kinds[each.kind], 16) for each in import_register.columns_for(get_tariffs(desk.db))
    ]
    table = Table("Kartoteka", columns, [[None] * len(columns)] * 30, fill_in=True)
    save_as(desk, Report("Kartoteka", [table]), dialogs.XLSX)


def import_readings_sheet(desk: Desk) -> None:
    today = desk.today
    importer: Importer[import_readings.ReadingRecord] = Importer(
        "Wczytanie odczytów",
        import_readings.LAYOUT,
        lambda path, choices, dry_run: import_readings.import_readings(
            desk.db, path, today, choices, dry_run=dry_run, progress=progress
        ),
        _READINGS,
        lambda record: (record.meter, record.on, record.value),
    )
    _start(desk, importer)
