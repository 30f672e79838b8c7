"""Importing a bank statement, and how a transfer is listed."""

from functools import partial
from pathlib import Path

from zdroj.core.domain.receivables.bank.transfers import Transfer
from zdroj.core.exchange.files import write_bytes
from zdroj.core.services.demo import payers
from zdroj.core.services.importing import bank_layouts, import_bank
from zdroj.core.services.importing.import_bank import BankRecord
from zdroj.gui.common import dialogs
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.operations import progress
from zdroj.gui.common.widgets import Choice
from zdroj.gui.importing.dialog import ImportDialog, Importer
from zdroj.reports.common.table import Column, Kind, Row

TRANSFER_COLUMNS = (
    Column("Data", Kind.DATE, 11),
    Column("Kwota", Kind.AMOUNT, 11),
    Column("Nadawca", width=36),
    Column("Tytuł", width=36),
)
WHOSE = Column("Odbiorca", width=26)
_FILES = (
    "Wyciągi (*.sta *.mt940 *.940 *.txt *.xml *.zip *.pli *.csv *.xlsx *.xls *.ods *.dbf)"
    ";;Wszystkie pliki (*)"
)


def transfer_cells(transfer: Transfer) -> Row:
    return transfer.on, transfer.amount, transfer.payer, transfer.title


def import_statement(desk: Desk) -> None:
    importer: Importer[BankRecord] = Importer(
        "Wczytanie wyciągu",
        import_bank.LAYOUT,
        lambda path, choices, dry_run: import_bank.import_bank(
            desk.db, path, choices, dry_run=dry_run, progress=progress
        ),
        (*TRANSFER_COLUMNS, WHOSE),
        lambda record: (
            *transfer_cells(record.transfer),
            record.customer.party.name if record.customer else "",
        ),
        "obciążenia",
    )
    dialogs.choose_file(desk.window, importer.title, _FILES, partial(ImportDialog, desk, importer))


def layout_choices(desk: Desk) -> list[Choice]:
    def load(path: Path) -> None:
        work = partial(bank_layouts.load_layouts, desk.db, path)
        desk.change("Wczytywanie", work, lambda _: desk.say("Wczytano układ kolumn."))

    kind, save = "Układ kolumn (*.json)", partial(bank_layouts.save_layouts, desk.db)
    return [
        ("Zapisz dla innej gminy…", partial(desk.save_file, "Układ wyciągu", kind, save)),
        ("Wczytaj z pliku…", partial(dialogs.choose_file, desk.window, "Układ kolumn", kind, load)),
    ]


def save_invented_statement(desk: Desk) -> None:
    def write(path: Path) -> None:
        write_bytes(path, payers.statement_file(desk.db, payers.invented_transfers(desk.db, desk.today)))

    desk.save_file("Zmyślony wyciąg", "Wyciąg MT940 (*.sta)", write)
