"""Annulled documents, which keep their numbers and count nowhere; and what stops one from being annulled."""

from collections.abc import Sequence
from datetime import date

from sqlalchemy import ColumnElement, Connection, select

from zdroj.core.domain.common.periods import Span
from zdroj.core.domain.dispatch.ksef import Environment, Status
from zdroj.core.domain.dispatch.mail import MailState
from zdroj.core.storage.authors import made_now
from zdroj.core.storage.office import setting
from zdroj.core.storage.rows import add_row, add_rows, chunks, next_id
from zdroj.core.storage.schema import annulments, invoices, jpk_exports, ksef_filings, mailings

NOT_ANNULLED = invoices.c.id.not_in(select(annulments.c.invoice_id))


def add(connection: Connection, ids: Sequence[int], on: date, reason: str) -> None:
    shared = {"annulled_on": on, "reason": reason, **made_now()}
    add_rows(connection, annulments, [{"invoice_id": key, **shared} for key in ids])
    for chunk in chunks(ids):
        connection.execute(mailings.delete().where(mailings.c.invoice_id.in_(chunk)))


def all_numbers(connection: Connection) -> set[str]:
    return set(connection.scalars(select(invoices.c.number).where(~NOT_ANNULLED)))


def remarks(connection: Connection, ids: Sequence[int]) -> dict[str, tuple[date, str]]:
    """By the number of each of those that is annulled: when, and why."""
    query = select(invoices.c.number, annulments.c.annulled_on, annulments.c.reason).join_from(
        annulments, invoices
    )
    return {
        number: (on, reason)
        for chunk in chunks(ids)
        for number, on, reason in connection.execute(query.where(invoices.c.id.in_(chunk)))
    }


def _those_of(connection: Connection, key: ColumnElement[int], *conditions: ColumnElement[bool]) -> set[int]:
    return set(connection.scalars(select(key).where(*conditions)))


def in_ksef(connection: Connection) -> set[int]:
    """Once a document's file is made, it may have gone. One that KSeF rejected is not there."""
    c = ksef_filings.c
    is_away = c.file_id.is_not(None) & (c.status != Status.REJECTED.name)
    return _those_of(connection, c.invoice_id, c.environment == Environment.PRODUCTION, is_away)


def mailed(connection: Connection) -> set[int]:
    """And those for which it isn't known: a message that failed after it was addressed may have arrived."""
    c = mailings.c
    return _those_of(connection, c.invoice_id, c.state != MailState.QUEUED, c.address != "")


def add_jpk_export(connection: Connection, month: Span) -> None:
    add_row(connection, jpk_exports, first_day=month.first, last_invoice_id=next_id(connection, invoices) - 1)


def jpk_exports_by_month(connection: Connection) -> dict[date, int]:
    """By a month's first day, the last document that there was when its JPK file was last made."""
    c = jpk_exports.c
    return {
        row[0]: row[1] for row in connection.execute(select(c.first_day, c.last_invoice_id).order_by(c.id))
    }


def jpk_unrecorded_up_to(connection: Connection) -> int:
    """The last document from before JPK files were recorded."""
    return setting(connection, "jpk_unrecorded_up_to", int) or 0
