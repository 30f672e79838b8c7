"""The documents that KSeF has to do with, and their FA(3) files."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

from zdroj.core.domain.billing.invoice import Invoice
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.dispatch.ksef import Filing, Status
from zdroj.core.storage.billing import invoices as invoice_store
from zdroj.core.storage.billing.invoices import Heading
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.dispatch import ksef as store
from zdroj.core.storage.dispatch.ksef import File


@dataclass(frozen=True, slots=True)
class Document:
    heading: Heading
    filing: Filing
    deadline: date | None
    """None where it needn't go: it has gone, or the office has not switched KSeF on for its date."""
    awaits: str = ""
    """The number of the invoice that it corrects, while that has to go first."""
    original_ksef_number: str = ""
    is_lifted: bool = False
    """By a total failure."""

    @property
    def is_to_export(self) -> bool:
        return bool(self.deadline) and self.filing.status is not Status.SENT

    def is_in_trouble(self, today: date) -> bool:
        return self.deadline is not None and (self.filing.status is Status.REJECTED or self.deadline < today)


def checked_file(invoice: Invoice, original_ksef_number: str = "") -> bytes:
    """Refuses what KSeF would."""
    from zdroj.core.exchange.ksef.fa3 import fa3
    from zdroj.core.exchange.ksef.validation import validated

    return validated(fa3(invoice, original_ksef_number))


def described(connection: Connection, headings: Sequence[Heading]) -> list[Document]:
    settings = store.settings(connection)
    filings = store.filings(connection, settings.environment)

    def is_owed(heading: Heading) -> bool:
        is_settled = filings.get(heading.id, Filing()).status.is_settled
        is_covered = heading.to_business and settings.covers(heading.issue_date)
        return is_covered and not (
            is_settled or heading.is_annulled or settings.is_lifted(heading.issue_date)
        )

    def is_on_its_way(heading: Heading) -> bool:
        """Also where the clerk carries files to KSeF without having switched it on."""
        return is_owed(heading) or filings.get(heading.id, Filing()).status is Status.EXPORTED

    corrected = [each.original_id for each in headings if each.original_id]
    originals = {each.id: each for each in invoice_store.headings(connection, corrected)}
    return [
        Document(
            heading,
            filings.get(heading.id, Filing()),
            settings.deadline(heading.issue_date) if is_owed(heading) else None,
            original.number
            if (original := originals.get(heading.original_id or 0)) and is_on_its_way(original)
            else "",
            filings.get(heading.original_id or 0, Filing()).number,
            settings.is_lifted(heading.issue_date),
        )
        for heading in headings
    ]


def read_documents(connection: Connection) -> list[Document]:
    since = store.settings(connection).since or date.max
    return described(connection, invoice_store.to_businesses(connection, since))


def all_documents(db: Database) -> list[Document]:
    """Those still owed come first, and then the newest."""
    with db.read() as connection:
        return sorted(
            read_documents(connection), key=lambda each: (each.deadline or date.max, -each.heading.id)
        )


def put(connection: Connection, invoice_id: int, filing: Filing) -> None:
    store.put_filing(connection, store.settings(connection).environment, invoice_id, filing)


def file_of(connection: Connection, document: Document) -> File:
    """Made once. Again only for a correction whose invoice has got a KSeF number since."""
    from zdroj.core.exchange.ksef.receipt import digest_of

    filing, invoice_id = document.filing, document.heading.id
    if filing.file_id:
        known = store.file(connection, filing.file_id)
        if not known.xml:
            raise Refusal("Dane nabywcy zostały zanonimizowane.")
        is_fixed = filing.number or filing.status is Status.SENT or known.offline_link
        if is_fixed or (not document.awaits and document.original_ksef_number.encode() in known.xml):
            return known
    if document.awaits:
        raise Refusal(f"Korekta czeka, aż faktura {document.awaits} dostanie numer KSeF.")
    content = checked_file(
        invoice_store.documents(connection, [invoice_id])[0], document.original_ksef_number
    )
    file_id = store.add_file(connection, invoice_id, content, digest_of(content))
    put(connection, invoice_id, replace(filing, file_id=file_id))
    return store.file(connection, file_id)


def correct_technically(db: Database, invoice_id: int) -> None:
    """Makes the file of a rejected offline invoice anew, with the same content, to be sent in its place."""
    from zdroj.core.exchange.ksef.receipt import digest_of

    with db.write() as connection:
        (document,) = described(connection, invoice_store.headings(connection, [invoice_id]))
        filing = document.filing
        rejected = store.file(connection, filing.file_id) if filing.file_id else None
        if filing.status is not Status.REJECTED or not rejected or not rejected.sent_offline:
            raise Refusal(
                "Korekta techniczna dotyczy tylko faktury, którą ten program wysłał w trybie offline, "
                "a KSeF odrzucił. Inne dokumenty wyślesz po wybraniu „Wróć do wysyłki”."
            )
        (invoice,) = invoice_store.documents(connection, [invoice_id])
        content = checked_file(invoice, document.original_ksef_number)
        first = rejected.replaces or rejected.digest
        put(
            connection,
            invoice_id,
            Filing(file_id=store.add_file(connection, invoice_id, content, digest_of(content), first)),
        )


def set_status(db: Database, invoice_id: int, status: Status, note: str = "") -> None:
    """For the clerk's own word: waiting again, rejected, or dealt with outside KSeF."""
    with db.write() as connection:
        filing = store.filing(connection, store.settings(connection).environment, invoice_id)
        if filing.status is Status.SENT:
            raise Refusal("Ten dokument czeka na odpowiedź KSeF. Najpierw ją odbierz.")
        if filing.receipt_id:
            raise Refusal("Ten dokument ma już UPO, więc jego stanu nie można zmienić.")
        if status is not Status.WAITING and not note.strip():
            raise Refusal("Podaj przyczynę.", "note")
        put(connection, invoice_id, Filing(status, filing.file_id, note=" ".join(note.split())[:400]))
