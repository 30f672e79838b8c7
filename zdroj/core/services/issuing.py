"""Giving documents their numbers and storing them. Every invoice and correction passes through here."""

from collections.abc import Sequence
from datetime import date

from zdroj.core.domain import polish
from zdroj.core.domain.errors import Refusal
from zdroj.core.domain.identifiers import own_account
from zdroj.core.domain.invoice import Correction, Dues, Invoice, InvoiceKind, Section
from zdroj.core.domain.money import ZERO
from zdroj.core.domain.parties import Customer
from zdroj.core.domain.periods import Span, checked_day
from zdroj.core.domain.run import Draft
from zdroj.core.domain.settings import document_number
from zdroj.core.domain.text import checked_text
from zdroj.core.services.accounts import each_account
from zdroj.core.services.office import read_office
from zdroj.core.storage import invoices as invoice_store
from zdroj.core.storage import settlements as settlement_store
from zdroj.core.storage.database import Connection
from zdroj.core.storage.invoices import Entry

MESSAGE_LIMIT = 400


class Issuer:
    """Numbers the documents of one kind and one day, inside the caller's write transaction."""

    def __init__(
        self, connection: Connection, kind: InvoiceKind, issue_date: date, message: str = ""
    ) -> None:
        self._connection = connection
        self._office = read_office(connection)
        self._issue_date = checked_day(issue_date, "issue_date")
        self._message = checked_text(message, "message", MESSAGE_LIMIT, required=False)
        self._due_date = self._office.settings.due_date(issue_date)
        self._series = self._office.settings.series(kind)
        self._sequence = invoice_store.last_sequence(connection, self._series, issue_date.year)
        self._last_issued = invoice_store.last_issue_date(connection, self._series)
        self._dues: dict[int, Dues] = {}

    def _load_dues(self, customer_ids: Sequence[int]) -> None:
        unknown = [key for key in dict.fromkeys(customer_ids) if key not in self._dues]
        for key, account in each_account(self._connection, self._issue_date, unknown) if unknown else ():
            self._dues[key] = Dues(account.overdue, account.interest, account.overpayment)

    def check_date(self) -> None:
        if self._last_issued and self._issue_date < self._last_issued:
            raise Refusal(
                f"Data wystawienia nie może być wcześniejsza niż {polish.day(self._last_issued)}: "
                f"z tym dniem wystawiono ostatni dokument serii {self._series}.",
                "issue_date",
            )

    def entry(
        self,
        buyer: Customer,
        period: Span,
        sections: tuple[Section, ...],
        *,
        from_run: bool,
        correction: Correction | None = None,
        original_id: int | None = None,
    ) -> Entry:
        """Uses up a number: the caller must store the entry, or roll back."""
        self.check_date()
        self._sequence += 1
        if correction:
            self._dues.pop(buyer.id, None)  # the one before it may have changed the account
        self._load_dues([buyer.id])
        dues = self._dues[buyer.id]
        invoice = Invoice(
            document_number(self._series, self._sequence, self._issue_date.year),
            self._issue_date,
            self._due_date,
            period,
            self._office.operator,
            buyer,
            sections,
            self._message,
            correction,
            self._office.is_demo,
            Dues(overpayment=dues.overpayment) if correction else dues,
            own_account(self._office.settings.account_prefix, buyer.number),
        )
        # Arrears stand on the first of a customer's invoices only, so that nobody pays them twice.
        self._dues[buyer.id] = Dues(ZERO, ZERO, dues.overpayment - invoice.covered)
        return Entry(invoice, self._series, self._sequence, from_run, original_id)

    def settle(self, drafts: Sequence[Draft], period: Span, *, from_run: bool) -> list[tuple[int, Invoice]]:
        """Invoice the drafts that come to anything, and record all of them as billed."""
        self._load_dues([draft.customer.id for draft in drafts])
        entries = [
            self.entry(d.customer, period, d.sections, from_run=from_run) for d in drafts if d.total.gross
        ]
        ids = invoice_store.add(self._connection, entries)
        unused = iter(ids)
        invoice_ids = [next(unused) if draft.total.gross else None for draft in drafts]
        settlement_store.add(
            self._connection,
            [
                (each, key)
                for draft, key in zip(drafts, invoice_ids, strict=True)
                for each in draft.settlements
            ],
        )
        return [(key, entry.invoice) for key, entry in zip(ids, entries, strict=True)]
