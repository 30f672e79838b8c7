"""Correcting an invoice that another program issued. The correction is a document of this one."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from zdroj.core.domain.billing.invoice import Correction, InvoiceKind, Section, sum_of
from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal, blaming
from zdroj.core.domain.common.money import total
from zdroj.core.domain.common.periods import Span, checked_day
from zdroj.core.domain.dispatch.ksef import checked_ksef_number
from zdroj.core.domain.moving.old_lines import Position, cancelling_lines
from zdroj.core.domain.receivables.entries import Entry
from zdroj.core.services.billing.issuing import Issued, Issuer
from zdroj.core.services.billing.repairing import Request, checked_reason
from zdroj.core.services.office.office import read_office
from zdroj.core.services.tariffs.tariffs import read_tariffs
from zdroj.core.storage.billing import invoices as invoice_store
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.receivables import ledger
from zdroj.core.storage.register import customers as customer_store


def find_old_invoice(db: Database, number: str) -> Entry | None:
    with db.read() as connection:
        return ledger.old_invoice(connection, number)


def _ksef_number(connection: Connection, typed: str) -> str:
    with blaming("ksef_number"):
        return typed.strip() and checked_ksef_number(typed, read_office(connection).operator.party.nip)


def correct_old_invoice(
    db: Database,
    number: str,
    positions: Sequence[Position] | None,
    request: Request,
    *,
    gross: Decimal | None = None,
    ksef_number: str = "",
    sold_on: date | None = None,
) -> list[Issued]:
    """Without positions, down to zero. `gross` is the invoice's, where its import didn't give it."""
    reason = checked_reason(request)
    with db.write(dry_run=request.dry_run) as connection:
        old = ledger.old_invoice(connection, number)
        if old is None or old.issued_on is None:
            raise Refusal(f"Nie ma dawnej faktury o numerze „{number}”.", "number")
        earlier = invoice_store.correcting_old(connection, old.id)
        if request.issue_date < (least := max([old.on, old.issued_on, *(e.issue_date for e in earlier)])):
            raise Refusal(f"Korekta nie może być wcześniejsza niż {polish.day(least)}.", "issue_date")
        whole = max(old.gross or gross or old.amount, old.amount) + total(
            each.total.gross for each in earlier
        )
        if positions is None and not whole:
            raise Refusal(f"Faktura {old.number} jest już skorygowana do zera.")
        sold_on = checked_day(sold_on or old.issued_on, "sold_on")
        rate = read_tariffs(connection).vat_rate(sold_on)
        pairs = [cancelling_lines(whole, rate)] if positions is None else [e.lines(rate) for e in positions]
        before, after = tuple(pair[0] for pair in pairs), tuple(pair[1] for pair in pairs)
        if before == after:
            raise Refusal("Wpisz co najmniej jedną pozycję, w której zmienia się ilość albo cena.")
        if (was := sum_of(before).gross) > whole:
            since = f" po korekcie {earlier[-1].number}" if earlier else ""
            raise Refusal(
                f"Pozycje sprzed korekty dają {polish.money(was)} brutto, a cała faktura{since} jest na "
                f"{polish.money(whole)}."
            )
        day, issuer = (
            Span(sold_on, sold_on),
            Issuer(connection, InvoiceKind.CORRECTION, request.issue_date),
        )
        correction = Correction(
            old.number,
            old.issued_on,
            reason,
            (Section(day, before),),
            previous_number=earlier[-1].number if earlier else "",
            cancels=positions is None,
            original_ksef_number=_ksef_number(connection, ksef_number),
            arose_on=request.checked_cause(),
        )
        buyer = customer_store.load(connection, old.customer_id)
        entry = issuer.entry(
            buyer, day, (Section(day, after),), from_run=False, correction=correction, old_entry_id=old.id
        )
        return [(issuer.store([entry])[0], entry.invoice)]
