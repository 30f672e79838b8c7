"""The cash book: the till, its numbered reports, and settling with collectors."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import ZERO, checked_number
from zdroj.core.domain.common.periods import DAY, Span, checked_day
from zdroj.core.domain.common.text import bare, checked_text
from zdroj.core.domain.office.parties import Customer
from zdroj.core.domain.receivables import cash
from zdroj.core.domain.receivables.cash import CashReport, Collector, FiledReport, Move, MoveKind
from zdroj.core.services.office.office import read_office
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.receivables import cash as store
from zdroj.core.storage.receivables import ledger
from zdroj.core.storage.register import customers as customer_store
from zdroj.core.storage.reporting import closings as closing_store

_REPORTS_SERIES = "RK"


@dataclass(frozen=True, slots=True)
class Opening:
    """What the first report starts from."""

    first_day: date
    balance: Decimal = ZERO


def _draft(connection: Connection, last_day: date, opening: Opening | None) -> CashReport:
    filed, office = store.last_report(connection), read_office(connection)
    last = filed.report if filed else None
    if last:
        if last_day < last.days.last:
            raise Refusal(f"Poprzedni raport sięga do {polish.day(last.days.last)}.", "last_day")
        starts_on, balance, first_day = last.book_starts_on, last.closing, min(last.days.last + DAY, last_day)
    elif opening is None or last_day < checked_day(opening.first_day, "first_day"):
        raise Refusal("Pierwszy raport musi mieć dzień początkowy, nie późniejszy niż końcowy.", "first_day")
    else:
        starts_on = first_day = opening.first_day
        balance = checked_number(opening.balance, 2, "balance")
    reported_to, entry_id, move_id = (
        (last.days.last, last.last_entry_id, last.last_move_id) if last else (date.min, 0, 0)
    )
    book, moves = Span(starts_on, last_day), store.moves(connection)
    entries = [
        each
        for each in ledger.entered_in(connection, book)
        if cash.is_in_till(each) and (each.id > entry_id or each.on > reported_to)
    ]
    names = customer_store.load_some(connection, list({each.customer_id for each in entries}))
    lines = [cash.entry_line(each, names[each.customer_id].party.name) for each in entries]
    lines += [
        cash.move_line(each)
        for each in moves
        if each.kind.into_till and each.on in book and (each.id > move_id or each.on > reported_to)
    ]
    return CashReport(
        number="",
        days=Span(first_day, last_day),
        seller=office.operator,
        opening=balance,
        lines=tuple(sorted(lines, key=lambda line: (line.on, bool(line.given)))),
        book_starts_on=starts_on,
        last_entry_id=ledger.last_id(connection),
        last_move_id=moves[-1].id if moves else 0,
        sample=office.is_demo,
    )


def _till(connection: Connection, day: date) -> CashReport | None:
    filed = store.last_report(connection)
    return _draft(connection, max(day, filed.report.days.last), None) if filed else None


def till(db: Database, day: date) -> CashReport | None:
    """What the next report would say. None before the first, when the cash in hand isn't known."""
    with db.read() as connection:
        return _till(connection, day)


def close_report(
    db: Database, last_day: date, opening: Opening | None = None, *, dry_run: bool = False
) -> FiledReport:
    with db.write(dry_run=dry_run) as connection:
        report = _draft(connection, checked_day(last_day, "last_day"), opening)
        if report.closing < 0:
            raise Refusal(
                f"W kasie zostałoby {polish.money(report.closing)}. "
                "Sprawdź stan początkowy, zwroty i kwoty odprowadzone do banku."
            )
        if not report.lines and store.last_report(connection):
            raise Refusal("Od poprzedniego raportu nie było w kasie żadnej operacji.")
        number = ledger.next_number(connection, _REPORTS_SERIES, last_day.year)
        return store.add_report(connection, replace(report, number=number))


def reports(db: Database) -> list[FiledReport]:
    with db.read() as connection:
        return store.reports(connection)


def withdraw_report(db: Database, report_id: int, today: date) -> None:
    """It keeps its number, and its operations go into the next one."""
    with db.write() as connection:
        last = store.last_report(connection)
        if last is None or last.id != report_id:
            raise Refusal("Wycofać można tylko ostatni raport.")
        store.withdraw_report(connection, report_id, today)


def read_collectors(connection: Connection) -> list[Collector]:
    moves = [each for each in store.moves(connection) if each.kind.is_collectors]
    return cash.by_collector(ledger.collectors_slips(connection), moves)


def read_collector(connection: Connection, name: str) -> Collector:
    same = (each for each in read_collectors(connection) if bare(each.name) == bare(name))
    return next(same, Collector(name, (), ()))


def collectors(db: Database) -> list[Collector]:
    with db.read() as connection:
        return read_collectors(connection)


def payers(db: Database, collector: Collector) -> dict[int, Customer]:
    with db.read() as connection:
        return customer_store.load_some(connection, list({each.customer_id for each in collector.slips}))


def store_move(connection: Connection, move: Move) -> Move:
    closing_store.check_open(connection, checked_day(move.on, "on"), "on")
    if not checked_number(move.amount, 2, "amount"):
        raise Refusal("Kwota nie może być zerowa.", "amount")
    move = replace(move, note=checked_text(move.note, "note", 240, required=False))
    if move.kind.is_collectors:
        collector = read_collector(connection, move.collector)
        if move.amount > (holds := min(collector.holds, collector.until(move.on).holds)):
            raise Refusal(f"Inkasent ma do oddania {polish.money(max(holds, ZERO))}.", "amount")
        move = replace(move, collector=collector.name)
    elif move.kind is MoveKind.TO_BANK and (now := _till(connection, move.on)) and move.amount > now.closing:
        raise Refusal(f"W kasie jest {polish.money(now.closing)}.", "amount")
    number = ledger.next_number(connection, move.kind.series, move.on.year)
    return store.add_move(connection, replace(move, number=number))


def move_cash(db: Database, move: Move) -> Move:
    with db.write() as connection:
        return store_move(connection, move)


def moves(db: Database) -> list[Move]:
    """The newest first."""
    with db.read() as connection:
        return store.moves(connection)[::-1]


def reverse_move(db: Database, move: Move, today: date) -> None:
    with db.write() as connection:
        if move.reverses_id or any(each.reverses_id == move.id for each in store.moves(connection)):
            raise Refusal("Ten zapis jest stornem albo został już wystornowany.")
        closing_store.check_open(connection, on := max(today, move.on))
        store.add_move(connection, replace(move, on=on, reverses_id=move.id))
