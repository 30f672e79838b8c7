"""Subsidies as they are received, which is when their VAT arises (art. 19a ust. 5 pkt 2 of the VAT act)."""

from datetime import date
from decimal import Decimal

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import NOT_TAXED, checked_number
from zdroj.core.domain.common.periods import checked_day
from zdroj.core.domain.common.text import checked_text
from zdroj.core.domain.reporting.vat import SubsidyReceipt, with_vat_inside
from zdroj.core.services.office.office import read_office
from zdroj.core.services.tariffs.tariffs import read_tariffs
from zdroj.core.storage.database import Database
from zdroj.core.storage.receivables import ledger
from zdroj.core.storage.reporting import closings as closing_store
from zdroj.core.storage.reporting import subsidy_receipts as store

SERIES = "DOP"


def received(db: Database) -> list[SubsidyReceipt]:
    with db.read() as connection:
        return store.standing(connection)


def receive(db: Database, on: date, gross: Decimal, note: str = "") -> SubsidyReceipt:
    if not checked_number(gross, 2, "amount", signed=True):
        raise Refusal("Podaj otrzymaną kwotę.", "amount")
    note = checked_text(note, "note", 120, required=False)
    with db.write() as connection:
        closing_store.check_open(connection, checked_day(on, "on"), "on")
        rate = NOT_TAXED if read_office(connection).is_gmina else read_tariffs(connection).vat_rate(on)
        number = ledger.next_number(connection, SERIES, on.year)
        store.add(connection, receipt := SubsidyReceipt(number, on, with_vat_inside(gross, rate), rate, note))
        return receipt


def withdraw(db: Database, receipt: SubsidyReceipt, today: date) -> None:
    with db.write() as connection:
        closing_store.check_open(connection, receipt.on)
        store.withdraw(connection, receipt.number, today)
