"""Writing letters to debtors, and their record."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal

from zdroj.core.domain import polish
from zdroj.core.domain.account import Account
from zdroj.core.domain.collection import Claim, LetterKind, claim_items, monthly_instalments, plan_state
from zdroj.core.domain.entries import Entry, EntryKind
from zdroj.core.domain.errors import Refusal
from zdroj.core.domain.identifiers import own_account
from zdroj.core.domain.money import ZERO
from zdroj.core.domain.parties import Customer
from zdroj.core.domain.periods import checked_day
from zdroj.core.domain.progress import Progress, silent
from zdroj.core.domain.settings import working_day_from
from zdroj.core.services.accounts import each_account, read_account
from zdroj.core.services.office import Office, read_office
from zdroj.core.services.payments import store_entries, store_reversals
from zdroj.core.storage import customers as customer_store
from zdroj.core.storage import ledger
from zdroj.core.storage import letters as store
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.letters import Sent

__all__ = ["Sent"]


@dataclass(frozen=True, slots=True)
class Batch:
    """Which letters to write. Without `customer_ids`, to everyone who meets the conditions."""

    kind: LetterKind
    on: date
    customer_ids: Sequence[int] | None = None
    as_of: date | None = None
    least_amount: Decimal = ZERO
    least_days: int = 0
    days_to_pay: int = 14


def _claim(office: Office, customer: Customer, batch: Batch, account: Account) -> Claim:
    return Claim(
        kind=batch.kind,
        number="",
        on=batch.on,
        as_of=account.day,
        deadline=working_day_from(batch.on + timedelta(batch.days_to_pay)),
        seller=office.operator,
        customer=customer,
        pay_to=own_account(office.settings.account_prefix, customer.number) or office.operator.account,
        items=claim_items(batch.kind, account),
        overpayment=account.overpayment,
        sample=office.is_demo,
    )


def _is_wanted(claim: Claim, batch: Batch) -> bool:
    if batch.kind is LetterKind.CONFIRMATION:
        return bool(batch.customer_ids or claim.unpaid or claim.overpayment) and (
            abs(claim.unpaid - claim.overpayment) >= batch.least_amount
        )
    if batch.kind is LetterKind.INTEREST_NOTE:
        return bool(claim.items) and claim.interest >= batch.least_amount
    is_late = any(
        item.unpaid and (claim.as_of - item.due_on).days >= batch.least_days for item in claim.items
    )
    return is_late and claim.unpaid >= batch.least_amount


def _send(connection: Connection, claim: Claim) -> Sent:
    claim = replace(claim, number=ledger.next_number(connection, claim.kind.series, claim.on.year))
    if claim.kind is LetterKind.INTEREST_NOTE:
        kind, customer_id = EntryKind.INTEREST_NOTE, claim.customer.id
        store_entries(
            connection,
            [
                Entry(kind, claim.on, i.interest, customer_id, invoice_id=i.invoice_id, number=claim.number)
                for i in claim.items
            ],
        )
    return store.add(connection, claim)


def write_letters(
    db: Database, batch: Batch, *, dry_run: bool = False, progress: Progress = silent
) -> list[Sent]:
    """Someone who keeps to an instalment plan gets no reminder or demand, unless chosen by name."""
    if not 1 <= batch.days_to_pay <= 120:
        raise Refusal("Termin musi wynosić od 1 do 120 dni.", "days_to_pay")
    with db.write(dry_run=dry_run) as connection:
        office, customers, sent = read_office(connection), customer_store.load_all(connection), []
        is_dunning = batch.kind in (LetterKind.REMINDER, LetterKind.DEMAND) and batch.customer_ids is None
        plans = store.plans(connection) if is_dunning else {}
        day = checked_day(batch.as_of or batch.on, "as_of")
        for key, account in each_account(connection, day, batch.customer_ids, progress):
            if key in plans and (plan := plan_state(plans[key].claim, account)).left and not plan.behind:
                continue
            if _is_wanted(claim := _claim(office, customers[key], batch, account), batch):
                sent.append(_send(connection, claim))
        if not sent:
            raise Refusal("Nikt nie spełnia tych warunków, więc nie powstało żadne pismo.")
        return sent


def agree_plan(db: Database, customer_id: int, count: int, first_due: date, today: date) -> Sent:
    """For what is overdue today. Due dates and interest stay as they are."""
    with db.write() as connection:
        customer, account = (
            customer_store.load(connection, customer_id),
            read_account(connection, customer_id, today),
        )
        claim = _claim(read_office(connection), customer, Batch(LetterKind.PLAN, today), account)
        if not claim.unpaid:
            raise Refusal("Ten odbiorca nie ma zaległości do rozłożenia na raty.")
        if checked_day(first_due, "first_due") < today:
            raise Refusal("Pierwsza rata nie może przypadać w przeszłości.", "first_due")
        return _send(
            connection, replace(claim, instalments=monthly_instalments(claim.unpaid, count, first_due))
        )


def sent_letters(db: Database, customer_id: int | None = None) -> list[Sent]:
    with db.read() as connection:
        return store.load_all(connection, customer_id)


def mark_delivered(db: Database, letter: Sent, on: date | None) -> None:
    if on and on < letter.claim.on:
        raise Refusal(f"Pismo jest dopiero z {polish.day(letter.claim.on)}.", "on")
    with db.write() as connection:
        store.mark(connection, letter.id, delivered_on=on)


def withdraw(db: Database, letter: Sent, today: date) -> None:
    """It stays on record. A plan ends, and a note's interest can be noted again."""
    claim = letter.claim
    with db.write() as connection:
        entries = ledger.of_customers(connection, [claim.customer.id])[claim.customer.id]
        own = [
            each for each in entries if each.kind is EntryKind.INTEREST_NOTE and each.number == claim.number
        ]
        undone = {each.reverses_id for each in own}
        store_reversals(
            connection, [e for e in own if not e.reverses_id and e.id not in undone], today, "Nota wycofana"
        )
        store.mark(connection, letter.id, withdrawn_on=today)
