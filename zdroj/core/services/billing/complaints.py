"""Registering complaints and answering them."""

from dataclasses import replace
from datetime import date, timedelta

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal, blaming
from zdroj.core.domain.common.periods import checked_day
from zdroj.core.domain.common.text import checked_text, number_key
from zdroj.core.domain.register.complaints import Answer, Complaint
from zdroj.core.services.billing.invoices import find_heading
from zdroj.core.services.tariffs.tariffs import read_tariffs
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.register import complaints as store
from zdroj.core.storage.register import customers as customer_store
from zdroj.core.storage.register import points as point_store

TEXT_LIMIT = 2000


def all_complaints(db: Database) -> list[Complaint]:
    with db.read() as connection:
        return store.load_all(connection)


def _document_id(connection: Connection, customer_id: int, number: str, field: str) -> int | None:
    if not number:
        return None
    with blaming(field):
        heading = find_heading(connection, number)
        if heading.customer_id != customer_id:
            raise Refusal(f"Dokument {heading.number} wystawiono innemu odbiorcy.")
    return heading.id


def register_complaint(
    db: Database, customer_id: int, received_on: date, subject: str, invoice: str = ""
) -> int:
    """The deadline for an answer comes from the tariff in force on that day."""
    subject = checked_text(subject, "subject", TEXT_LIMIT)
    with db.write() as connection:
        tariff = read_tariffs(connection).nearest(checked_day(received_on, "received_on")).tariff
        due_on = received_on + timedelta(days=tariff.complaint_days)
        invoice_id = _document_id(connection, customer_id, invoice, "invoice")
        return store.add(connection, customer_id, invoice_id, received_on, due_on, subject)


def answer_complaint(db: Database, complaint_id: int, answer: Answer) -> None:
    answer = replace(answer, text=checked_text(answer.text, "text", TEXT_LIMIT))
    with db.write() as connection:
        complaint = next(each for each in store.load_all(connection) if each.id == complaint_id)
        if checked_day(answer.on, "on") < complaint.received_on:
            raise Refusal(f"Reklamacja wpłynęła dopiero {polish.day(complaint.received_on)}.", "on")
        document_id = _document_id(connection, complaint.customer_id, answer.document, "document")
        meter_id = None
        if test := answer.meter_test:
            points = point_store.load_some(
                connection, customer_store.point_ids(connection, complaint.customer_id)
            )
            ids = {number_key(meter.number): meter.id for point in points for meter in point.meters}
            meter_id = ids.get(number_key(test.meter_number))
            if meter_id is None:
                raise Refusal(f"Ten odbiorca nie ma wodomierza {test.meter_number}.", "meter")
        store.answer(connection, complaint_id, answer, document_id, meter_id)
