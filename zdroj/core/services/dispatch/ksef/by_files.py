"""KSeF without a network: files out, and UPOs or typed numbers back."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.progress import Progress, silent
from zdroj.core.domain.dispatch.ksef import Environment, Filing, Status, checked_ksef_number, day_in_number
from zdroj.core.exchange import files
from zdroj.core.services.dispatch.ksef.documents import described, file_of, put
from zdroj.core.storage.billing import invoices as invoice_store
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.dispatch import ksef as store


@dataclass(frozen=True, slots=True)
class Exported:
    paths: list[Path] = field(default_factory=list)
    left_out: list[tuple[str, str]] = field(default_factory=list)
    """Numbers, each with its reason."""


def export(db: Database, ids: Sequence[int], folder: Path, progress: Progress = silent) -> Exported:
    """Those to businesses. Their bytes are stored before any file is written."""
    result, contents = Exported(), []
    files.make_folder(folder)
    with db.write() as connection:
        headings = [
            each
            for each in invoice_store.headings(connection, ids)
            if each.to_business and not each.is_annulled
        ]
        for done, document in enumerate(described(connection, sorted(headings, key=lambda each: each.id))):
            progress(done, len(headings))
            if document.heading.original_id:  # its invoice may have just been written
                (document,) = described(connection, [document.heading])
            heading, filing = document.heading, document.filing
            try:
                made = file_of(connection, document)
            except Refusal as refusal:
                result.left_out.append((heading.number, str(refusal)))
                continue
            if filing.status is Status.WAITING:
                put(connection, heading.id, Filing(Status.EXPORTED, made.id))
            result.paths.append(folder / files.document_name(heading.number, "xml"))
            contents.append(made.xml)
    for path, content in zip(result.paths, contents, strict=True):
        files.write_bytes(path, content)
    return result


def _seller_nip(connection: Connection, invoice_id: int) -> str:
    return invoice_store.documents(connection, [invoice_id])[0].seller.party.nip


def store_receipt(connection: Connection, content: bytes, name: str) -> tuple[int, list[str]]:
    """How many of our documents it confirms, and the numbers in it whose files are not ours."""
    from zdroj.core.exchange.ksef.receipt import read_receipt

    confirmations, is_real = read_receipt(content, name)
    environment = store.settings(connection).environment
    if is_real != (environment is Environment.PRODUCTION):
        raise Refusal(f"UPO „{name}” pochodzi z innego środowiska KSeF niż wybrane ({environment.label}).")
    receipt_id, strange = None, []
    for each in confirmations:
        if (made := store.file_by_digest(connection, each.digest)) is None:
            strange.append(each.invoice_number)
            continue
        filing = store.filing(connection, environment, made.invoice_id)
        if not filing.receipt_id:
            number = checked_ksef_number(each.ksef_number, _seller_nip(connection, made.invoice_id))
            receipt_id = receipt_id or store.add_receipt(connection, content)
            put(connection, made.invoice_id, Filing(Status.ACCEPTED, made.id, "", number, "", receipt_id))
    return len(confirmations) - len(strange), strange


def import_receipts(db: Database, paths: Sequence[Path]) -> tuple[int, list[str]]:
    with db.write() as connection:
        results = [store_receipt(connection, files.read_bytes(path), path.name) for path in paths]
    return sum(count for count, _ in results), [number for _, strange in results for number in strange]


def enter_number(db: Database, invoice_id: int, text: str, today: date = date.max) -> None:
    with db.write() as connection:
        number = checked_ksef_number(text, _seller_nip(connection, invoice_id))
        filing = store.filing(connection, store.settings(connection).environment, invoice_id)
        if filing.file_id is None:
            raise Refusal("Ten dokument nie został jeszcze zapisany do pliku, więc nie mógł trafić do KSeF.")
        (heading,) = invoice_store.headings(connection, [invoice_id])
        if not heading.issue_date <= (taken_on := day_in_number(number)) <= today:
            when = "sprzed wystawienia tego dokumentu" if taken_on < heading.issue_date else "z przyszłości"
            raise Refusal(f"To numer z {polish.day(taken_on)}, czyli {when}.", "number")
        if filing.receipt_id:
            raise Refusal(f"Ten dokument ma już numer z UPO: {filing.number}.", "number")
        if (holder := store.holder_of(connection, number)) not in (None, invoice_id):
            other = invoice_store.headings(connection, [holder or 0])[0].number
            raise Refusal(f"Ten numer KSeF ma już dokument {other}.", "number")
        put(
            connection,
            invoice_id,
            replace(filing, status=Status.ACCEPTED, number=number, session="", note=""),
        )


def save_receipt(db: Database, filing: Filing, path: Path) -> None:
    if filing.receipt_id is None:
        raise Refusal("Ten dokument nie ma UPO.")
    with db.read() as connection:
        files.write_bytes(path, store.receipt(connection, filing.receipt_id))
