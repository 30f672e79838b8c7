"""The VAT sales register, by each document's VAT month, and the JPK file made from it."""

from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import NOT_TAXED
from zdroj.core.domain.common.periods import Span, period_of
from zdroj.core.domain.common.progress import Progress, silent
from zdroj.core.domain.dispatch.ksef import Environment, Filing, KsefSettings, Status, day_in_number
from zdroj.core.domain.reporting.vat import VatRow
from zdroj.core.exchange.files import write_bytes
from zdroj.core.services.office.office import read_office
from zdroj.core.services.reporting.quarterly import read_taxed_unbilled
from zdroj.core.storage.billing import annulments as annulment_store
from zdroj.core.storage.billing import invoices as invoice_store
from zdroj.core.storage.billing.invoices import Heading
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.dispatch import ksef as ksef_store
from zdroj.core.storage.reporting import subsidy_receipts as subsidy_store
from zdroj.core.storage.rows import chunks

_FILED_BY = 25
"""The day of the next month."""
_REMINDED_FOR = timedelta(days=30)


def _is_owed_to_ksef(heading: Heading, filing: Filing, settings: KsefSettings) -> bool:
    day = heading.issue_date
    is_real = heading.to_business and settings.environment is Environment.PRODUCTION and settings.covers(day)
    return is_real and filing.status is not Status.OUTSIDE and not settings.is_lifted(day)


def _tax_day(heading: Heading, filing: Filing, settings: KsefSettings) -> date | None:
    """A reduction that goes through KSeF counts once it is sent (art. 29a ust. 13c of the VAT act)."""
    if heading.taxed_on and heading.is_correction and heading.total.gross < 0:
        if filing.number:
            return max(heading.taxed_on, day_in_number(filing.number))
        if _is_owed_to_ksef(heading, filing, settings):
            return None
    return heading.tax_day


def taxed_in(connection: Connection, span: Span, after_id: int = 0) -> list[tuple[Heading, date]]:
    """Each with a day of its VAT month."""
    settings, filings = (
        ksef_store.settings(connection),
        ksef_store.filings(connection, Environment.PRODUCTION),
    )
    return [
        (each, day)
        for each in invoice_store.maybe_taxed_in(connection, span, after_id)
        if (day := _tax_day(each, filings.get(each.id, Filing()), settings)) and day in span
    ]


def read_register(connection: Connection, span: Span, progress: Progress = silent) -> list[VatRow]:
    settings = ksef_store.settings(connection)
    filings = ksef_store.filings(connection, Environment.PRODUCTION)
    taxed, rows = taxed_in(connection, span), list[VatRow]()
    for chunk in chunks(taxed):
        progress(len(rows), len(taxed))
        documents = invoice_store.documents(connection, [each.id for each, _ in chunk])
        for (heading, day), invoice in zip(chunk, documents, strict=True):
            filing, mark = filings.get(heading.id, Filing()), "BFK"
            if _is_owed_to_ksef(heading, filing, settings):
                mark = "OFF" if settings.in_outage(heading.issue_date) else "DI"
            rows.append(
                VatRow(
                    invoice_id=heading.id,
                    number=heading.number,
                    issue_date=heading.issue_date,
                    sold_on=heading.period.last,
                    buyer=invoice.buyer.party,
                    by_rate=invoice.by_rate,
                    mark=filing.number or mark,
                    taxed_on=day,
                )
            )
    subsidies = subsidy_store.standing(connection)
    return rows + [each.as_row() for each in subsidies if each.on in span and each.vat_rate != NOT_TAXED]


def read_months_to_file_again(connection: Connection, today: date) -> list[Span]:
    """Those with documents newer than their JPK file. Without a file, those long past, for a while."""
    exported = annulment_store.jpk_exports_by_month(connection)
    months = {
        month for day, last in exported.items() if taxed_in(connection, month := period_of(day, 1), last)
    }
    for each in invoice_store.taxed_earlier(connection, today - _REMINDED_FOR):
        month = period_of(each.tax_day, 1)
        if month.first not in exported and each.issue_date > month.last + timedelta(days=_FILED_BY):
            months.add(month)
    return sorted(months)


def months_written(db: Database) -> set[Span]:
    with db.read() as connection:
        return {period_of(day, 1) for day in annulment_store.jpk_exports_by_month(connection)}


def months_to_file_again(db: Database, today: date) -> list[Span]:
    with db.read() as connection:
        return read_months_to_file_again(connection, today)


@dataclass(frozen=True, slots=True)
class Jpk:
    rows: list[VatRow]
    warnings: list[str]


def _warnings(connection: Connection, month: Span, rows: list[VatRow]) -> list[str]:
    settings, filings = (
        ksef_store.settings(connection),
        ksef_store.filings(connection, Environment.PRODUCTION),
    )
    found = {
        "Te dokumenty nie mają numeru KSeF. Gdy go dostaną, trzeba będzie skorygować JPK": [
            row.number for row in rows if row.mark == "DI" and not row.is_subsidy
        ],
        "Te korekty w dół wejdą do JPK za miesiąc, w którym trafią do KSeF": [
            each.number
            for each in invoice_store.issued_in(connection, month)
            if not _tax_day(each, filings.get(each.id, Filing()), settings)
        ],
        "Te punkty nie mają faktury, choć VAT od nich jest już należny": [
            place.number for place in read_taxed_unbilled(connection, month.last)
        ],
    }
    return [f"{text}: {polish.some_of(names)}" for text, names in found.items() if names]


def export_jpk(
    db: Database, month: Span, path: Path, progress: Progress = silent, *, again: bool = False
) -> Jpk:
    """`again` marks the file as the correction of one that was filed."""
    from zdroj.core.exchange.jpk import jpk

    if month.months != 1:
        raise Refusal("JPK obejmuje jeden miesiąc, np. 2026-10.", "month")
    with db.write() as connection:
        operator, rows = read_office(connection).operator, read_register(connection, month, progress)
        annulment_store.add_jpk_export(connection, month)  # from now on they can only be corrected
        write_bytes(path, jpk(operator, month, rows, again=again))
        return Jpk(rows, _warnings(connection, month, rows))
