"""Which printed copies may be handed over, and the codes that they carry."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from zdroj import resources
from zdroj.core.domain.billing.invoice import Invoice
from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.dispatch.ksef import Environment, Stamp, Status
from zdroj.core.domain.office.settings import LEAST_PAYMENT_DAYS
from zdroj.core.services.dispatch.ksef import settings
from zdroj.core.services.dispatch.ksef.documents import Document, described, file_of
from zdroj.core.services.dispatch.ksef.settings import Credential
from zdroj.core.storage.billing import annulments as annulment_store
from zdroj.core.storage.billing import invoices as invoice_store
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.dispatch import ksef as store

_PREVIEW = Stamp(remark="PODGLĄD, nie wydawać: ten dokument nie ma jeszcze numeru KSeF.")


@dataclass(frozen=True, slots=True)
class Copies:
    ids: list[int]
    left_out: list[str]
    notices: list[str]


def _of_businesses(connection: Connection, ids: Sequence[int]) -> list[Document]:
    headings = [each for each in invoice_store.headings(connection, ids) if each.to_business]
    return described(connection, headings) if headings else []


def _sign_offline(connection: Connection, documents: list[Document], today: date) -> None:
    from zdroj.core.exchange.ksef import certificates

    environment = store.settings(connection).environment
    pair = certificates.key_pair(settings.recall(connection, Credential.OFFLINE), today)
    for document in documents:
        made = file_of(connection, document)
        seller = invoice_store.documents(connection, [made.invoice_id])[0].seller
        link = certificates.certificate_link(environment, seller.party.nip, made.digest, pair, seller.unit)
        store.put_offline_link(connection, made.id, link)


def _is_signed(connection: Connection, document: Document) -> bool:
    filing = document.filing
    if filing.file_id is None or filing.status is Status.REJECTED:
        return False
    return bool(store.file(connection, filing.file_id).offline_link)


def _to_sign(connection: Connection, documents: list[Document]) -> list[Document]:
    if not settings.kind_of(connection, Credential.OFFLINE):
        return []
    ready = (d for d in documents if d.deadline and not d.awaits and d.filing.status is not Status.REJECTED)
    in_outage = store.settings(connection).in_outage
    return [each for each in ready if in_outage(each.heading.issue_date) and not _is_signed(connection, each)]


def _switched_off_notice(count: int) -> str:
    law = resources.defaults()["ksef"]
    return (
        f"KSeF nie jest włączony, a dokumentów dla nabywców z NIP jest tu {count}. "
        f"Od {polish.day(law['required_from'])} wystawia się je w KSeF, "
        f"a od {polish.day(law['without_exemption_from'])} już bez zwolnień. "
        "Włączysz go w Ustawieniach."
    )


def _short_terms_notice(connection: Connection, ids: Sequence[int], today: date) -> list[str]:
    """A customer has 14 days from the sending (§ 17 of the tariff regulation)."""
    short = [
        each.number
        for each in invoice_store.headings(connection, ids)
        if each.awaits_printing and each.total.gross > 0 and not each.is_internal
        if (each.due_date - today).days < LEAST_PAYMENT_DAYS
    ]
    text = (
        f"Do terminu płatności zostaje mniej niż {LEAST_PAYMENT_DAYS} dni: {polish.some_of(short, 4)} "
        "Zanim je wyślesz, możesz cofnąć rozliczenie albo poprawić datę wystawienia."
    )
    return [text] if short else []


def hand_over(db: Database, ids: Sequence[int], today: date) -> Copies:
    """With an Offline certificate, those issued in a declared failure are signed here."""
    notices = []
    with db.read() as connection:
        documents = _of_businesses(connection, ids)
        needs_signing = bool(_to_sign(connection, documents))
    with db.write() if needs_signing else db.read() as connection:
        if needs_signing:
            try:
                _sign_offline(connection, _to_sign(connection, _of_businesses(connection, ids)), today)
            except Refusal as refusal:
                notices.append(str(refusal))
            documents = _of_businesses(connection, ids)
        held = {
            d.heading.id: d.heading.number for d in documents if d.deadline and not _is_signed(connection, d)
        }
        if documents and store.settings(connection).since is None:
            notices.append(_switched_off_notice(len(documents)))
        notices += _short_terms_notice(connection, [key for key in ids if key not in held], today)
    if held:
        numbers = polish.some_of(list(held.values()))
        notices.append(f"Tych dokumentów nie wolno wydać, dopóki nie dostaną numeru KSeF: {numbers}")
    return Copies([key for key in ids if key not in held], list(held.values()), notices)


def stamps(db: Database, ids: Sequence[int]) -> dict[str, Stamp]:
    """By document number."""
    with db.read() as connection:
        environment = store.settings(connection).environment
        annulled = {
            number: Stamp(
                remark=f"DOKUMENT ANULOWANY {polish.day(on)}, nie wydawać. Przyczyna: {reason}",
                is_annulled=True,
            )
            for number, (on, reason) in annulment_store.remarks(connection, ids).items()
        }
        return {
            document.heading.number: _stamp(connection, document, environment)
            for document in _of_businesses(connection, ids)
            if document.deadline or document.filing.number
        } | annulled


def _stamp(connection: Connection, document: Document, environment: Environment) -> Stamp:
    from zdroj.core.exchange.ksef.certificates import invoice_link

    filing = document.filing
    if filing.file_id is None or not (filing.number or _is_signed(connection, document)):
        return _PREVIEW
    made, invoice = (
        store.file(connection, filing.file_id),
        invoice_store.documents(connection, [document.heading.id])[0],
    )
    link = invoice_link(environment, invoice.seller.party.nip, invoice.issue_date, made.digest)
    codes = (
        ((link, filing.number),) if filing.number else ((link, "OFFLINE"), (made.offline_link, "CERTYFIKAT"))
    )
    is_trial = environment is not Environment.PRODUCTION
    remark = f"Środowisko {environment.label} KSeF: kod nie ma mocy prawnej." if is_trial else ""
    return Stamp(codes, remark, transfer_title=ksef_title(connection, invoice))


def ksef_title(connection: Connection, invoice: Invoice) -> str:
    """The real KSeF number of the document that is to be paid, if it has one."""
    heading = invoice_store.by_number(connection, invoice.transfer_title) if invoice.is_for_ksef else None
    return store.filing(connection, Environment.PRODUCTION, heading.id).number if heading else ""
