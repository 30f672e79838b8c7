"""The VAT sales register, by issue date, and the JPK file made from it."""

from dataclasses import dataclass
from pathlib import Path

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.periods import Span
from zdroj.core.domain.common.progress import Progress, silent
from zdroj.core.domain.dispatch.ksef import Environment, Filing, Status
from zdroj.core.domain.reporting.vat import VatRow
from zdroj.core.exchange.files import write_bytes
from zdroj.core.services.office.office import read_office
from zdroj.core.storage.billing import annulments as annulment_store
from zdroj.core.storage.billing import invoices as invoice_store
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.dispatch import ksef as ksef_store
from zdroj.core.storage.rows import chunks


def read_register(connection: Connection, span: Span, progress: Progress = silent) -> list[VatRow]:
    settings = ksef_store.settings(connection)
    filings = ksef_store.filings(connection, Environment.PRODUCTION)
    headings, rows = invoice_store.issued_in(connection, span), list[VatRow]()
    for chunk in chunks(headings):
        progress(len(rows), len(headings))
        documents = invoice_store.documents(connection, [each.id for each in chunk])
        for heading, invoice in zip(chunk, documents, strict=True):
            filing, day, mark = filings.get(heading.id, Filing()), heading.issue_date, "BFK"
            is_real = settings.environment is Environment.PRODUCTION and settings.covers(day)
            if is_real and heading.to_business and filing.status is not Status.OUTSIDE:
                mark = "OFF" if settings.in_outage(day) else "DI"
            rows.append(
                VatRow(
                    invoice_id=heading.id,
                    number=heading.number,
                    issue_date=day,
                    sold_on=heading.period.last,
                    buyer=invoice.buyer.party,
                    by_rate=invoice.by_rate,
                    mark=filing.number or mark,
                )
            )
    return rows


@dataclass(frozen=True, slots=True)
class Jpk:
    rows: list[VatRow]
    warnings: list[str]


def export_jpk(db: Database, month: Span, path: Path, progress: Progress = silent) -> Jpk:
    from zdroj.core.exchange.jpk import jpk

    if month.months != 1:
        raise Refusal("JPK obejmuje jeden miesiąc, np. 2026-10.", "month")
    with db.write() as connection:
        operator, rows = read_office(connection).operator, read_register(connection, month, progress)
        annulment_store.add_jpk_export(connection, month)  # from now on they can only be corrected
        write_bytes(path, jpk(operator, month, rows))
    late = [row.number for row in rows if row.mark == "DI"]
    warning = "Te dokumenty nie mają numeru KSeF. Gdy go dostaną, trzeba będzie skorygować JPK: "
    return Jpk(rows, [warning + polish.some_of(late)] if late else [])
