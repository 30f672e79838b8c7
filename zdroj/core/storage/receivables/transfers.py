"""Transfers from bank statements, and whether each is booked."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum

import msgspec
from sqlalchemy import ColumnElement, Connection, select, update

from zdroj.core.domain.common.periods import Span
from zdroj.core.domain.receivables.bank.transfers import Origin, Transfer
from zdroj.core.storage.receivables.ledger import is_not_reversed
from zdroj.core.storage.rows import add_row
from zdroj.core.storage.schema import entries, transfers

_ORIGIN = msgspec.json.Decoder(Origin)


class Closed(StrEnum):
    """Why a transfer needs no entries, or none for the rest of its amount."""

    SET_ASIDE = "set_aside"
    TAKEN_BACK = "taken_back"


@dataclass(frozen=True, slots=True)
class Stored:
    id: int
    transfer: Transfer
    origin: Origin
    closed_as: Closed | None = None
    customer_id: int | None = None
    """Of its first entry that has not been reversed."""

    @property
    def is_waiting(self) -> bool:
        return self.customer_id is None and self.closed_as is None


def _first_customer() -> ColumnElement[int]:
    own = select(entries.c.customer_id).where(entries.c.transfer_id == transfers.c.id, is_not_reversed())
    return own.order_by(entries.c.id).limit(1).scalar_subquery()


def _load(connection: Connection, condition: ColumnElement[bool]) -> list[Stored]:
    query = select(transfers, _first_customer().label("customer_id")).where(condition)
    return [
        Stored(
            row.id,
            Transfer(
                on=row.booked_on,
                amount=row.amount,
                title=row.title,
                payer=row.payer,
                payer_account=row.payer_account,
                paid_into=row.paid_into,
                reference=row.reference,
                is_reversal=row.amount < 0,
            ),
            _ORIGIN.decode(row.origin),
            row.closed_as and Closed(row.closed_as),
            row.customer_id,
        )
        for row in connection.execute(query.order_by(transfers.c.booked_on, transfers.c.id))
    ]


def load(connection: Connection, transfer_id: int) -> Stored:
    return _load(connection, transfers.c.id == transfer_id)[0]


def booked_in(connection: Connection, span: Span) -> list[Stored]:
    return _load(connection, transfers.c.booked_on.between(span.first, span.last))


def waiting(connection: Connection) -> list[Stored]:
    return _load(connection, transfers.c.closed_as.is_(None) & _first_customer().is_(None))


def credits_of(connection: Connection, amount: Decimal, until: date) -> list[Stored]:
    """Those that the bank could still take back."""
    c = transfers.c
    return _load(
        connection,
        (c.amount == amount) & (c.booked_on <= until) & c.closed_as.is_distinct_from(Closed.TAKEN_BACK),
    )


def known_payers(connection: Connection) -> list[tuple[str, str, int]]:
    query = select(transfers.c.payer_account, transfers.c.payer, entries.c.customer_id).distinct()
    rows = connection.execute(query.join_from(entries, transfers).where(is_not_reversed()))
    return [(account, name, customer_id) for account, name, customer_id in rows]


def add(connection: Connection, transfer: Transfer, origin: Origin) -> Stored:
    key = add_row(
        connection,
        transfers,
        booked_on=transfer.on,
        amount=transfer.amount,
        title=transfer.title,
        payer=transfer.payer,
        payer_account=transfer.payer_account,
        paid_into=transfer.paid_into,
        reference=transfer.reference,
        origin=msgspec.json.encode(origin).decode(),
    )
    return Stored(key, transfer, origin)


def close(connection: Connection, transfer_id: int, reason: Closed | None) -> None:
    connection.execute(update(transfers).where(transfers.c.id == transfer_id).values(closed_as=reason))
