"""Direct sending. A session is recorded before its files leave, and asked about before any resend."""

from collections import Counter
from dataclasses import replace
from datetime import date
from typing import TYPE_CHECKING

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.progress import Progress, silent
from zdroj.core.domain.dispatch.ksef import Environment, Filing, Status
from zdroj.core.exchange.files import document_name
from zdroj.core.services.dispatch.ksef import settings
from zdroj.core.services.dispatch.ksef.by_files import store_receipt
from zdroj.core.services.dispatch.ksef.documents import Document, file_of, put, read_documents
from zdroj.core.services.dispatch.ksef.settings import Credential
from zdroj.core.services.office.office import read_office
from zdroj.core.storage.database import Database
from zdroj.core.storage.dispatch import ksef as store
from zdroj.core.storage.dispatch.ksef import File

if TYPE_CHECKING:
    from zdroj.core.exchange.ksef.service import Conversation

BATCH = 10_000
_SENDABLE = (Status.WAITING, Status.EXPORTED)


def send(db: Database, today: date, progress: Progress = silent) -> Counter[Status]:
    """Returns how the documents that were owed stand afterwards."""
    from zdroj.core.exchange.ksef import certificates, service

    with db.read() as connection:
        office, environment = read_office(connection), store.settings(connection).environment
        if office.is_demo and environment is not Environment.TEST:
            raise Refusal("Wersja pokazowa może wysyłać tylko do testowego środowiska KSeF.")
        secret = settings.recall(connection, Credential.SIGN_IN)
        is_token = settings.kind_of(connection, Credential.SIGN_IN) == "token"
        owed = [each for each in read_documents(connection) if each.deadline or each.filing.session]
    if not owed:
        return Counter()
    key, nip = secret if is_token else certificates.key_pair(secret, today), office.operator.party.nip
    with service.connected(environment, nip, key, lambda: progress(0, 1)) as ksef:
        for session in dict.fromkeys(each.filing.session for each in owed if each.filing.session):
            _collect(db, ksef, environment, session)
        tried: set[int] = set()
        # An accepted invoice frees its corrections for the next round.
        while batch := _next_batch(db, today, tried):
            progress(len(tried), len(owed))
            tried.update(made.invoice_id for _, made in batch)
            _collect(db, ksef, environment, _send_batch(db, ksef, environment, batch, today))
    with db.read() as connection:
        filings = store.filings(connection, environment)
    return Counter(filings.get(each.heading.id, Filing()).status for each in owed)


def _is_offline(document: Document, made: File, today: date) -> bool:
    return document.heading.issue_date < today or bool(made.offline_link)


def _next_batch(db: Database, today: date, tried: set[int]) -> list[tuple[Document, File]]:
    """All online or all offline: a session is one or the other."""
    ready = []
    with db.write() as connection:
        for document in read_documents(connection):
            heading, filing = document.heading, document.filing
            is_due = document.deadline and heading.issue_date <= today and not document.awaits
            if is_due and filing.status in _SENDABLE and heading.id not in tried:
                try:
                    ready.append((document, file_of(connection, document)))
                except Refusal as refusal:
                    put(connection, heading.id, replace(filing, status=Status.REJECTED, note=str(refusal)))
    return [each for each in ready if _is_offline(*each, today) == _is_offline(*ready[0], today)][:BATCH]


def _send_batch(
    db: Database,
    ksef: "Conversation",
    environment: Environment,
    batch: list[tuple[Document, File]],
    today: date,
) -> str:
    def opened(session: str) -> None:
        with db.write() as connection:
            filings = store.filings(connection, environment)
            for _, made in batch:
                if filings[made.invoice_id].status not in _SENDABLE:
                    raise Refusal("Te dokumenty wysyła właśnie inne okno programu.")
                put(connection, made.invoice_id, Filing(Status.SENT, made.id, session))

    contents = {document_name(document.heading.number, "xml"): made.xml for document, made in batch}
    return ksef.send(contents, offline=_is_offline(*batch[0], today), opened=opened)


def _collect(db: Database, ksef: "Conversation", environment: Environment, session: str) -> None:
    outcome = ksef.outcome(session)
    if outcome is None:
        return
    # A duplicate is ours only if the first one's UPO has our hash: another unit may use the same number.
    twins = (ksef.receipt_of(*each.twin) for each in outcome.verdicts.values() if each.twin)
    receipts = [*outcome.receipts, *filter(None, twins)]
    with db.write() as connection:
        for receipt in receipts:
            store_receipt(connection, receipt, "z KSeF")
        for invoice_id, filing in store.filings(connection, environment).items():
            if filing.session != session or filing.file_id is None:
                continue
            verdict = outcome.verdicts.get(store.file(connection, filing.file_id).digest)
            if verdict and verdict.number:
                filing = Filing(Status.ACCEPTED, filing.file_id, number=verdict.number)
            elif verdict and verdict.rejection:
                twin = f" W KSeF jest już dokument o tym numerze: {verdict.twin[1]}." if verdict.twin else ""
                filing = Filing(Status.REJECTED, filing.file_id, note=verdict.rejection + twin)
            else:
                filing = Filing(Status.WAITING, filing.file_id, note=outcome.note)
            put(connection, invoice_id, filing)
