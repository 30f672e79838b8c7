"""Writing letters to debtors, and their record."""

from dataclasses import replace
from datetime import date

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.identifiers import own_account
from zdroj.core.domain.common.periods import checked_day
from zdroj.core.domain.common.progress import Progress, silent
from zdroj.core.domain.office.parties import Customer
from zdroj.core.domain.receivables.account import Account
from zdroj.core.domain.receivables.collection import Claim, LetterKind, claim_items, monthly_instalments
from zdroj.core.domain.receivables.dunning import Batch, is_wanted, keeps_to
from zdroj.core.domain.receivables.entries import Entry, EntryKind
from zdroj.core.services.office.office import Office, read_office
from zdroj.core.services.receivables.accounts import each_account, read_account
from zdroj.core.services.receivables.payments import store_entries, store_reversals
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.receivables import ledger
from zdroj.core.storage.receivables import letters as store
from zdroj.core.storage.receivables.letters import Sent
from zdroj.core.storage.register import customers as customer_store

__all__ = ["Sent"]


def _claim(office: Office, customer: Customer, batch: Batch, account: Account) -> Claim:
    return Claim(
        kind=batch.kind,
        number="",
        on=batch.on,
        as_of=account.day,
        deadline=batch.deadline,
        seller=office.operator,
        customer=customer,
        pay_to=own_account(office.settings.account_prefix, customer.number) or office.operator.account,
        items=claim_items(batch.kind, account),
        overpayment=account.overpayment,
        sample=office.is_demo,
    )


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
    batch.check()
    with db.write(dry_run=dry_run) as connection:
        office, customers, sent = read_office(connection), customer_store.load_all(connection), []
        plans = store.plans(connection) if batch.spares_plans else {}
        day = checked_day(batch.as_of or batch.on, "as_of")
        for key, account in each_account(connection, day, batch.customer_ids, progress):
            if key in plans and keeps_to(plans[key].claim, account):
                continue
            if is_wanted(claim := _claim(office, customers[key], batch, account), batch):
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
