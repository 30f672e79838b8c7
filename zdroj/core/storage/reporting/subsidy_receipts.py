"""The subsidies that the gmina has paid."""

from datetime import date

from sqlalchemy import Connection, select, update

from zdroj.core.domain.common.money import Sum
from zdroj.core.domain.reporting.vat import SubsidyReceipt
from zdroj.core.storage.authors import made_now, made_of
from zdroj.core.storage.rows import add_row
from zdroj.core.storage.schema import subsidy_receipts


def standing(connection: Connection) -> list[SubsidyReceipt]:
    c = subsidy_receipts.c
    rows = connection.execute(
        select(subsidy_receipts).where(c.withdrawn_on.is_(None)).order_by(c.received_on, c.id)
    )
    return [
        SubsidyReceipt(r.number, r.received_on, Sum(r.net, r.vat), r.vat_rate, r.note, made_of(r))
        for r in rows
    ]


def add(connection: Connection, receipt: SubsidyReceipt) -> None:
    amounts = {"net": receipt.total.net, "vat": receipt.total.vat, "vat_rate": receipt.vat_rate}
    facts = {"number": receipt.number, "received_on": receipt.on, "note": receipt.note}
    add_row(connection, subsidy_receipts, **facts, **amounts, **made_now())


def withdraw(connection: Connection, number: str, on: date) -> None:
    connection.execute(
        update(subsidy_receipts).where(subsidy_receipts.c.number == number).values(withdrawn_on=on)
    )
