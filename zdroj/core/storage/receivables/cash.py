"""Cash moved to and from the till, and the cash reports."""

from dataclasses import replace
from datetime import date

import msgspec
from sqlalchemy import Connection, select, update

from zdroj.core.domain.receivables.cash import CashReport, FiledReport, Move, MoveKind
from zdroj.core.domain.receivables.entries import Made
from zdroj.core.storage.authors import made_now, made_of
from zdroj.core.storage.rows import add_row, next_id
from zdroj.core.storage.schema import cash_moves, cash_reports

_DECODER = msgspec.json.Decoder(CashReport)


def moves(connection: Connection) -> list[Move]:
    return [
        Move(
            kind=MoveKind(row.kind),
            on=row.moved_on,
            amount=row.amount,
            collector=row.collector,
            note=row.note,
            number=row.number,
            id=row.id,
            reverses_id=row.reverses_id,
        )
        for row in connection.execute(select(cash_moves).order_by(cash_moves.c.id))
    ]


def makers(connection: Connection) -> dict[int, Made | None]:
    return {row.id: made_of(row) for row in connection.execute(select(cash_moves))}


def last_move_id(connection: Connection) -> int:
    return next_id(connection, cash_moves) - 1


def add_move(connection: Connection, move: Move) -> Move:
    key = add_row(
        connection,
        cash_moves,
        kind=move.kind,
        moved_on=move.on,
        amount=move.amount,
        collector=move.collector,
        note=move.note,
        number=move.number,
        reverses_id=move.reverses_id,
        **made_now(),
    )
    return replace(move, id=key)


def reports(connection: Connection, *, only_last_standing: bool = False) -> list[FiledReport]:
    """The newest first."""
    query = select(cash_reports).order_by(cash_reports.c.id.desc())
    if only_last_standing:
        query = query.where(cash_reports.c.withdrawn_on.is_(None)).limit(1)
    return [
        FiledReport(row.id, _DECODER.decode(row.document), row.withdrawn_on, made_of(row))
        for row in connection.execute(query)
    ]


def last_report(connection: Connection) -> FiledReport | None:
    return next(iter(reports(connection, only_last_standing=True)), None)


def add_report(connection: Connection, report: CashReport) -> FiledReport:
    document = msgspec.json.encode(report).decode()
    add_row(connection, cash_reports, number=report.number, document=document, **made_now())
    return reports(connection, only_last_standing=True)[0]


def withdraw_report(connection: Connection, report_id: int, on: date) -> None:
    connection.execute(update(cash_reports).where(cash_reports.c.id == report_id).values(withdrawn_on=on))


def rename_in_reports(connection: Connection, customer_id: int, name: str) -> None:
    for filed in reports(connection):
        lines = tuple(replace(e, who=name) if e.customer_id == customer_id else e for e in filed.report.lines)
        if lines != filed.report.lines:
            document = msgspec.json.encode(replace(filed.report, lines=lines)).decode()
            connection.execute(
                update(cash_reports).where(cash_reports.c.id == filed.id).values(document=document)
            )
