"""What stands on a customer's account. Entries are only added; a mistake is reversed by another."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum

from zdroj.core.domain.common.money import ZERO


class EntryKind(StrEnum):
    OPENING = "opening"
    INVOICE = "invoice"
    CORRECTION = "correction"
    PAYMENT = "payment"
    REFUND = "refund"
    WRITE_OFF = "write_off"
    INTEREST_NOTE = "interest_note"
    """Interest is owed by the day, with or without one: a note only records that it was claimed."""
    INTEREST_WAIVER = "interest_waiver"

    @property
    def label(self) -> str:
        return _KINDS[self][0]

    @property
    def sign(self) -> int:
        """What it does to the debt, interest aside."""
        return _KINDS[self][1]


_KINDS = {
    EntryKind.OPENING: ("Saldo początkowe", 1),
    EntryKind.INVOICE: ("Faktura", 1),
    EntryKind.CORRECTION: ("Korekta", 1),
    EntryKind.PAYMENT: ("Wpłata", -1),
    EntryKind.REFUND: ("Zwrot nadpłaty", 1),
    EntryKind.WRITE_OFF: ("Umorzenie", -1),
    EntryKind.INTEREST_NOTE: ("Nota odsetkowa", 0),
    EntryKind.INTEREST_WAIVER: ("Umorzenie odsetek", 0),
}


class Method(StrEnum):
    CASH = "cash"
    CARD = "card"
    COLLECTOR = "collector"
    TRANSFER = "transfer"

    @property
    def label(self) -> str:
        return _METHODS[self]


_METHODS = {
    Method.CASH: "gotówka",
    Method.CARD: "karta",
    Method.COLLECTOR: "u inkasenta",
    Method.TRANSFER: "przelew",
}


@dataclass(slots=True)
class Entry:
    """One amount on a customer's account. Not frozen: an office may have a million, and that is slow."""

    kind: EntryKind
    on: date
    amount: Decimal
    """Below zero only for an opening overpayment or a correction down. A reversal repeats its entry's."""
    customer_id: int = 0
    id: int = 0
    """For an invoice or a correction, the document's."""
    due_on: date | None = None
    """An opening balance without one bears no interest."""
    invoice_id: int | None = None
    """The document that it is for; of a correction, the invoice corrected."""
    number: str = ""
    reverses_id: int | None = None
    method: Method | None = None
    note: str = ""
    transfer_id: int | None = None

    @property
    def is_document(self) -> bool:
        return self.kind in (EntryKind.INVOICE, EntryKind.CORRECTION)

    @property
    def signed(self) -> Decimal:
        """The amount, taken back if this is a reversal."""
        return ZERO - self.amount if self.reverses_id else self.amount

    @property
    def change(self) -> Decimal:
        return self.signed * self.kind.sign + 0

    @property
    def label(self) -> str:
        return f"Storno: {self.kind.label.lower()}" if self.reverses_id else self.kind.label


@dataclass(frozen=True, slots=True)
class Share:
    """Money that goes to one customer, and perhaps to one invoice: a slip, or a part of a transfer."""

    customer_id: int
    amount: Decimal
    invoice_id: int | None = None

    def payment(self, on: date, method: Method, note: str, transfer_id: int | None = None) -> Entry:
        return Entry(
            EntryKind.PAYMENT,
            on,
            self.amount,
            self.customer_id,
            invoice_id=self.invoice_id,
            method=method,
            note=note,
            transfer_id=transfer_id,
        )
