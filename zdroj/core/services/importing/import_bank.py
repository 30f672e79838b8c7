"""Importing a bank's file: whole, or not at all. Only certain matches are booked."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from pathlib import Path

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.identifiers import customer_in_account
from zdroj.core.domain.common.periods import Span
from zdroj.core.domain.common.progress import Progress, silent, stage
from zdroj.core.domain.office.backups import Occasion
from zdroj.core.domain.office.parties import Customer
from zdroj.core.domain.receivables.bank.transfers import Statement, Transfer, are_distinct, fingerprint
from zdroj.core.exchange import encodings, files
from zdroj.core.exchange.bank import mt940
from zdroj.core.exchange.bank.sheet import LAYOUT, read_sheet
from zdroj.core.exchange.sheets.layouts import Choices, Header
from zdroj.core.services.importing.imports import Imported, Outcome, open_sheet
from zdroj.core.services.office import backups
from zdroj.core.services.office.office import Office, read_office
from zdroj.core.services.receivables import bank
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.receivables import transfers as transfer_store
from zdroj.core.storage.receivables.transfers import Stored
from zdroj.core.storage.register import customers as customer_store
from zdroj.core.storage.reporting import closings as closing_store

__all__ = ["LAYOUT"]


@dataclass(frozen=True, slots=True)
class BankRecord:
    transfer: Transfer
    customer: Customer | None = None
    matched_by: str = ""


@dataclass(slots=True)
class _Seen:
    """The transfers that the database holds, by fingerprint."""

    known: dict[tuple[date, Decimal, str], list[Stored]] = field(default_factory=lambda: defaultdict(list))

    def pair(self, statement: Statement) -> Iterator[tuple[Transfer, Stored | None]]:
        """Each with its earlier self, if any. Two equal transfers of one statement need two."""
        taken: set[int] = set()
        for transfer in statement.transfers:
            same = (
                each
                for each in self.known[fingerprint(transfer)]
                if each.id not in taken
                and not are_distinct(transfer, statement.origin, each.transfer, each.origin)
            )
            if twin := next(same, None):
                taken.add(twin.id)
            yield transfer, twin

    def add(self, stored: Stored) -> None:
        self.known[fingerprint(stored.transfer)].append(stored)


def _read(connection: Connection, path: Path, choices: Choices) -> tuple[list[Statement], list[Header]]:
    content = files.read_bytes(path)
    text = encodings.decode(content) or ""
    if text.lstrip().startswith("<"):
        from zdroj.core.exchange.bank.camt import read_camt  # the window starts without lxml

        return read_camt(content, path.name), []
    if mt940.is_mt940(text):
        return mt940.read_mt940(text), []
    sheet = open_sheet(connection, path, LAYOUT, choices)
    return [read_sheet(sheet)], sheet.headers


def _warnings(statements: list[Statement], office: Office) -> Iterator[str]:
    prefix = office.settings.account_prefix
    for account in dict.fromkeys(each.origin.account for each in statements):
        is_ours = office.operator.account.endswith(account) or customer_in_account(account, prefix)
        if account and not is_ours:
            shown = polish.account(account) if account.isdigit() else account
            yield f"To wyciąg z rachunku {shown}, a sprzedawca ma {polish.account(office.operator.account)}."
    if any(each.is_interim for each in statements):
        yield "Raport z ciągu dnia (MT942) pominięto: jego operacje będą na wyciągu dziennym."


def import_bank(
    db: Database,
    path: Path,
    choices: Choices | None = None,
    *,
    dry_run: bool = False,
    progress: Progress = silent,
) -> Imported[BankRecord]:
    """Its outcomes are the credits, and the credits taken back. Debits are counted as empty."""
    backups.before(db, Occasion.IMPORT, dry_run=dry_run)
    with db.write(dry_run=dry_run) as connection:
        statements, headers = _read(connection, path, choices or Choices())
        for statement in statements:
            statement.check()
        result = Imported[BankRecord](headers, warnings=list(_warnings(statements, read_office(connection))))
        everything = [transfer for each in statements for transfer in each.transfers]
        if not everything:
            return result
        seen, customers = _Seen(), customer_store.load_all(connection)
        days = Span(min(each.on for each in everything), max(each.on for each in everything))
        if days.first < (first_open := closing_store.first_open_day(connection)):
            result.warnings.append(
                f"Nowe wpłaty z zamkniętego kwartału liczą się od {polish.day(first_open)}."
            )
        for stored in transfer_store.booked_in(connection, days):
            seen.add(stored)
        matcher, number = bank.read_matcher(connection, stage(progress, 0, 2)), 0
        matcher.expect(each for each in everything if each.is_credit)
        for statement in statements:
            for transfer, twin in list(seen.pair(statement)):
                stage(progress, 1, 2)(number := number + 1, len(everything))
                if statement.is_interim or not (transfer.is_credit or transfer.takes_back):
                    result.empty += 1
                elif twin:
                    record = BankRecord(transfer, customers.get(twin.customer_id or 0))
                    result.outcomes.append(Outcome(number, record, is_new=False, note="Już wczytany"))
                else:
                    seen.add(stored := transfer_store.add(connection, transfer, statement.origin))
                    customer_id, how = bank.book_if_certain(connection, stored, matcher)
                    record = BankRecord(transfer, customers.get(customer_id or 0), how)
                    result.outcomes.append(
                        Outcome(number, record, is_new=True, note="" if how else "Do wyjaśnienia")
                    )
        return result
