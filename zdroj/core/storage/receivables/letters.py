"""The record of letters sent."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import msgspec
from sqlalchemy import ColumnElement, Connection, func, select, true, update

from zdroj.core.domain.receivables.collection import Claim, LetterKind, Sent
from zdroj.core.storage.authors import made_now, made_of
from zdroj.core.storage.rows import add_row
from zdroj.core.storage.schema import letters

_DECODER = msgspec.json.Decoder(Claim)


def _load(connection: Connection, condition: ColumnElement[bool]) -> list[Sent]:
    rows = connection.execute(select(letters).where(condition).order_by(letters.c.id.desc()))
    return [
        Sent(row.id, _claim(row.document, row.customer_id), row.delivered_on, row.withdrawn_on, made_of(row))
        for row in rows
    ]


def _claim(document: str, customer_id: int) -> Claim:
    """The addressee's card may have been merged into another since."""
    claim = _DECODER.decode(document)
    is_moved = claim.customer.id != customer_id
    return replace(claim, customer=replace(claim.customer, id=customer_id)) if is_moved else claim


def of_customers(connection: Connection, ids: Sequence[int]) -> dict[int, list[Sent]]:
    """Without interest notes and confirmations of balance, which are no steps of a case."""
    found = defaultdict(list)
    is_step = letters.c.kind.not_in((LetterKind.INTEREST_NOTE, LetterKind.CONFIRMATION))
    for each in _load(connection, letters.c.customer_id.in_(ids) & is_step):
        found[each.claim.customer.id].append(each)
    return found


def load_all(connection: Connection, customer_id: int | None = None) -> list[Sent]:
    """The newest first."""
    return _load(connection, letters.c.customer_id == customer_id if customer_id else true())


def plans(connection: Connection) -> dict[int, Sent]:
    """Each customer's newest, unless it was withdrawn."""
    newest = {
        each.claim.customer.id: each for each in _load(connection, letters.c.kind == LetterKind.PLAN)[::-1]
    }
    return {key: each for key, each in newest.items() if not each.withdrawn_on}


def last_dunned(connection: Connection) -> dict[int, tuple[LetterKind, date]]:
    """Each customer's latest reminder or demand."""
    c = letters.c
    is_dunning = c.kind.in_((LetterKind.REMINDER, LetterKind.DEMAND)) & c.withdrawn_on.is_(None)
    latest = select(func.max(c.id)).where(is_dunning).group_by(c.customer_id)
    rows = connection.execute(select(c.customer_id, c.kind, c.sent_on).where(c.id.in_(latest)))
    return {customer_id: (LetterKind(kind), on) for customer_id, kind, on in rows}


def last_sent(connection: Connection) -> dict[int, date]:
    """By customer, the day of the latest letter that was not withdrawn."""
    c = letters.c
    query = select(c.customer_id, func.max(c.sent_on)).where(c.withdrawn_on.is_(None)).group_by(c.customer_id)
    return {row[0]: row[1] for row in connection.execute(query)}


def add(connection: Connection, claim: Claim) -> Sent:
    values = {
        "customer_id": claim.customer.id,
        "kind": claim.kind,
        "number": claim.number,
        "sent_on": claim.on,
        **made_now(),
    }
    key = add_row(connection, letters, document=msgspec.json.encode(claim).decode(), **values)
    return _load(connection, letters.c.id == key)[0]


def mark(connection: Connection, letter_id: int, **days: date | None) -> None:
    connection.execute(update(letters).where(letters.c.id == letter_id).values(**days))
