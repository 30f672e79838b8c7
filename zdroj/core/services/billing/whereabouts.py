"""Whether documents have left the office, as far as the program can know."""

from collections.abc import Iterator, Sequence
from datetime import date

from zdroj.core.domain.receivables.entries import EntryKind
from zdroj.core.domain.reporting.quarter_lock import Closing
from zdroj.core.services.receivables.accounts import each_account
from zdroj.core.storage.billing import annulments as store
from zdroj.core.storage.billing.invoices import Heading
from zdroj.core.storage.database import Connection
from zdroj.core.storage.receivables import ledger
from zdroj.core.storage.receivables import letters as letter_store
from zdroj.core.storage.receivables import steps as step_store
from zdroj.core.storage.reporting import closings as closing_store


def why_not_annulled(connection: Connection, documents: Sequence[Heading], today: date) -> str:
    """The first reason why one of them can only be corrected; or nothing."""
    return next(_reasons(connection, documents, today), "")


def _reasons(connection: Connection, documents: Sequence[Heading], today: date) -> Iterator[str]:
    in_ksef, mailed = store.in_ksef(connection), store.mailed(connection)
    closed, first_open = closing_store.not_reopened(connection), closing_store.first_open_day(connection, 3)
    exported, unrecorded = store.jpk_exports_by_month(connection), store.jpk_unrecorded_up_to(connection)
    last_letters = letter_store.last_sent(connection)
    for each in documents:
        month = each.tax_day.replace(day=1)
        if each.id in in_ksef:
            yield f"dokument {each.number} przekazano do KSeF"
        if each.id in mailed:
            yield f"dokument {each.number} wysłano e-mailem"
        if each.id <= exported.get(month, 0):
            yield f"dokument {each.number} jest w pliku JPK"
        if each.id <= unrecorded and month < today.replace(day=1):
            yield f"dokument {each.number} mógł trafić do pliku JPK"
        if min(each.issue_date, each.period.last) < first_open:
            yield f"dokument {each.number} należy do zamkniętego kwartału"
        if any(_is_in_books(each, closing) for closing in closed):
            yield f"dokument {each.number} należy do zamkniętego miesiąca"
        if last_letters.get(each.customer_id, date.min) > each.due_date:
            yield f"po terminie dokumentu {each.number} napisano do odbiorcy pismo"
    yield from (
        f"do dokumentu {number} jest już wpłata albo inny zapis" for number in _paid(connection, documents)
    )


def _is_in_books(document: Heading, closing: Closing) -> bool:
    """By its date, or through the VAT register or the year-end accrual that were saved then."""
    last = closing.quarter.last
    is_accrued = last.month == 12 and document.period.first <= last
    was_saved = document.id <= closing.last_invoice_id and (is_accrued or document.tax_day <= last)
    return was_saved or document.issue_date <= last


def _paid(connection: Connection, documents: Sequence[Heading]) -> Iterator[str]:
    """An older overpayment that covered one is no sign that the customer has seen it."""
    if not documents:
        return
    by_id, numbers = {each.id: each for each in documents}, {each.number for each in documents}
    since, last_day = (
        min(each.issue_date for each in documents),
        max(ledger.last_day(connection), *(each.issue_date for each in documents)),
    )
    # An entry that names a document with a mistyped year is dated before it.
    entries = ledger.unreversed_since(connection, min(since, *(each.period.first for each in documents)))
    yield from (by_id[entry.invoice_id].number for entry in entries if entry.invoice_id in by_id)
    entries = [entry for entry in entries if entry.on >= since]
    buyers = {each.customer_id for each in documents}
    steps = step_store.of_customers(connection, list(buyers))
    customers = buyers & {*steps, *(entry.customer_id for entry in entries)}
    reductions = {
        (e.customer_id, e.on) for e in entries if e.kind in (EntryKind.PAYMENT, EntryKind.WRITE_OFF)
    }
    for key, account in each_account(connection, last_day, sorted(customers)):
        in_steps = {item for step in steps[key] if not step.withdrawn_on for item in step.items}
        for debt in account.debts:
            is_marked = debt.passed or debt.doubted or debt.deferrals or debt.key in in_steps
            if debt.name in numbers and (
                is_marked or any((key, day) in reductions for day, _ in debt.settled)
            ):
                yield debt.name
    refunded = {entry.customer_id for entry in entries if entry.kind is EntryKind.REFUND}
    yield from (each.number for each in documents if each.total.gross < 0 and each.customer_id in refunded)


def with_collection(connection: Connection, documents: Sequence[Heading]) -> list[str]:
    """The numbers of those with a write-off, instalments or a step: none follows to a new invoice."""
    buyers, ids = list({each.customer_id for each in documents}), {each.id for each in documents}
    steps = step_store.of_customers(connection, buyers)
    day = max([ledger.last_day(connection), *(each.issue_date for each in documents)])
    return [
        debt.name
        for key, account in each_account(connection, day, buyers)
        for debt in account.debts
        if debt.invoice_id in ids
        and (
            debt.written_off
            or debt.deferrals
            or any(debt.key in s.items and not s.withdrawn_on for s in steps[key])
        )
    ]
