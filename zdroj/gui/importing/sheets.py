"""The sheets that can be imported, each with its preview's columns."""

from functools import partial
from typing import Any

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.money import total
from zdroj.core.services.importing import (
    import_debts,
    import_exchanges,
    import_history,
    import_readings,
    import_register,
)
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
    Column("Saldo", Kind.AMOUNT, 9),
    Column("Adres punktu", width=22),
    Column("Grupy", width=8),
    Column("Wodomierz", width=12),
    Column("Rodzaj", width=12),
    Column("Stan, ryczałt", Kind.NUMBER, 12),
    Column("Data stanu", Kind.DATE, 11),
    Column("Legalizacja do", Kind.DATE, 11),
    Column("Poczta", width=14),
)
_DEBTS = (
    Column("Nr odbiorcy"),
    Column("Faktura", width=16),
    Column("Wystawiona", Kind.DATE),
    Column("Termin", Kind.DATE),
    *(Column(title, Kind.AMOUNT) for title in ("Brutto", "Do zapłaty", "Odsetki")),
)
_EXCHANGES = (
    Column("Stary wodomierz"),
    Column("Data wymiany", Kind.DATE),
    Column("Stan końcowy", Kind.NUMBER),
    Column("Nowy wodomierz"),
    Column("Stan początkowy", Kind.NUMBER),
    Column("Legalizacja do", Kind.DATE),
    Column("Plomba"),
)
_READINGS = (Column("Wodomierz"), Column("Data odczytu", Kind.DATE), Column("Stan", Kind.NUMBER))


def start_import(desk: Desk, importer: Importer[Any]) -> None:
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
        update=lambda path, choices, ticked: import_register.import_register(
            desk.db, path, choices, progress=progress, today=today, update=ticked
        ),
        summary=_register_summary,
    )
    start_import(desk, importer)


def _register_cells(record: RegisterRecord) -> Row:
    return (
        record.customer.number,
        record.customer.party.name,
        record.balance,
        record.place.full_address,
        ", ".join(record.groups.values()),
        record.meter,
        record.kind.label if record.meter else ("ryczałt" if record.flat_rate else ""),
        record.value if record.meter else record.flat_rate,
        record.as_of,
        record.legalised_until,
        record.customer.party.post_town,
    )


def _register_summary(records: list[RegisterRecord]) -> str:
    balances = total(each.balance for each in records if each.balance)
    return f"Salda razem: {polish.money(balances)}." if balances else ""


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
    start_import(desk, importer)


def import_history_sheet(desk: Desk) -> None:
    importer: Importer[import_readings.ReadingRecord] = Importer(
        "Wczytanie dawnych odczytów",
        import_history.LAYOUT,
        lambda path, choices, dry_run: import_history.import_history(
            desk.db, path, choices, dry_run=dry_run, progress=progress
        ),
        _READINGS,
        lambda record: (record.meter, record.on, record.value),
        mismatch="Pomiń wiersze, które nie pasują do kartoteki (np. dawno zdjęte wodomierze)",
    )
    start_import(desk, importer)


def import_debts_sheet(desk: Desk) -> None:
    importer: Importer[import_debts.DebtRecord] = Importer(
        "Wczytanie niezapłaconych faktur",
        import_debts.LAYOUT,
        lambda path, choices, dry_run: import_debts.import_debts(
            desk.db, path, choices, dry_run=dry_run, progress=progress, today=desk.today
        ),
        _DEBTS,
        lambda e: (e.customer, e.number, e.issued_on, e.due_on, e.gross, e.unpaid, e.interest or None),
        skipped="zapłacone",
        mismatch="Salda są dobre: to, o ile faktury je przewyższają, policz jako nadpłatę",
        summary=lambda records: f"Do zapłaty razem: {polish.money(total(each.unpaid for each in records))}.",
    )
    start_import(desk, importer)


def import_exchanges_sheet(desk: Desk) -> None:
    today = desk.today
    importer: Importer[import_exchanges.ExchangeRecord] = Importer(
        "Wczytanie wymian wodomierzy",
        import_exchanges.LAYOUT,
        lambda path, choices, dry_run: import_exchanges.import_exchanges(
            desk.db, path, today, choices, dry_run=dry_run, progress=progress
        ),
        _EXCHANGES,
        lambda e: (e.old, e.on, e.last_value, e.new, e.first_value, e.legalised_until, e.seal),
        skipped="niewymienione",
    )
    start_import(desk, importer)
