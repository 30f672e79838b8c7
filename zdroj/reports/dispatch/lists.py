"""The lists of what goes to KSeF and by e-mail."""

from collections.abc import Sequence

from zdroj.core.domain.dispatch.mail import Mailing
from zdroj.core.services.billing.invoices import Heading
from zdroj.core.services.dispatch.ksef.documents import Document
from zdroj.reports.common.table import Column, Kind, Row, Table

_DOCUMENT = (Column("Dokument", width=14), Column("Nabywca", width=24))


def ksef_remark(document: Document) -> str:
    waits = f"Czeka na numer KSeF faktury {document.awaits}." if document.awaits else ""
    lifted = "Awaria całkowita: tego dokumentu się nie wysyła." if document.is_lifted else ""
    return document.filing.number or lifted or document.filing.note or waits


def ksef_table(documents: Sequence[Document]) -> Table:
    columns = (
        *_DOCUMENT,
        Column("Wystawiono", Kind.DATE, 11),
        Column("Brutto", Kind.AMOUNT, 10),
        Column("Wyślij do", Kind.DATE, 11),
        Column("Stan", width=17),
        Column("Numer KSeF albo przyczyna", width=36),
    )
    rows: list[Row] = [
        (
            h.number,
            h.buyer_name,
            h.issue_date,
            h.total.gross,
            d.deadline,
            str(d.filing.status),
            ksef_remark(d),
        )
        for d, h in ((each, each.heading) for each in documents)
    ]
    return Table("KSeF", columns, rows)


def mail_table(record: Sequence[tuple[Mailing, Heading]]) -> Table:
    columns = (
        *_DOCUMENT,
        Column("Adres", width=24),
        Column("Stan"),
        Column("Dnia", Kind.DATE),
        Column("Uwagi", width=30),
    )
    rows: list[Row] = [
        (h.number, h.buyer_name, m.address, m.state.label, m.changed_on, m.note) for m, h in record
    ]
    return Table("Faktury wysyłane e-mailem", columns, rows)
