"""The register of complaints."""

from datetime import date

from sqlalchemy import Connection, select, update

from zdroj.core.domain.register.complaints import Answer, Complaint, MeterTest
from zdroj.core.storage.rows import add_row
from zdroj.core.storage.schema import complaints, customers, invoices, meters


def load_all(connection: Connection) -> list[Complaint]:
    """Those still to answer first, by their deadline."""
    about, settling = invoices.alias(), invoices.alias()
    c = complaints.c
    query = (
        select(
            complaints,
            customers.c.name,
            about.c.number.label("about"),
            settling.c.number.label("settling"),
            meters.c.number.label("meter"),
        )
        .select_from(
            complaints.join(customers)
            .outerjoin(about, about.c.id == c.invoice_id)
            .outerjoin(settling, settling.c.id == c.settled_by_id)
            .outerjoin(meters, meters.c.id == c.tested_meter_id)
        )
        .order_by(c.answered_on.desc().nulls_first(), c.due_on, c.id)
    )
    found = []
    for row in connection.execute(query):
        test = MeterTest(row.meter, row.tested_on, row.test_passed) if row.meter else None
        answer = row.answered_on and Answer(row.answered_on, row.upheld, row.answer, row.settling or "", test)
        found.append(
            Complaint(
                id=row.id,
                customer_id=row.customer_id,
                customer_name=row.name,
                received_on=row.received_on,
                due_on=row.due_on,
                subject=row.subject,
                invoice_number=row.about or "",
                answer=answer,
            )
        )
    return found


def add(
    connection: Connection,
    customer_id: int,
    invoice_id: int | None,
    received_on: date,
    due_on: date,
    subject: str,
) -> int:
    return add_row(
        connection,
        complaints,
        customer_id=customer_id,
        invoice_id=invoice_id,
        received_on=received_on,
        due_on=due_on,
        subject=subject,
    )


def answer(
    connection: Connection, complaint_id: int, given: Answer, settled_by_id: int | None, meter_id: int | None
) -> None:
    connection.execute(
        update(complaints)
        .where(complaints.c.id == complaint_id)
        .values(
            answered_on=given.on,
            upheld=given.upheld,
            answer=given.text,
            settled_by_id=settled_by_id,
            tested_meter_id=meter_id,
            tested_on=given.meter_test and given.meter_test.on,
            test_passed=given.meter_test and given.meter_test.passed,
        )
    )
