"""What stands on a customer's account. Entries are only added; a mistake is reversed by another."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from zdroj.core.domain.common.money import ZERO


class EntryKind(StrEnum):
    """In the order in which those of one day are played."""

    OPENING = "opening"
    INHERITED = "inherited"
    INVOICE = "invoice"
    CORRECTION = "correction"
    COST = "cost"
    PAYMENT = "payment"
    REFUND = "refund"
    WRITE_OFF = "write_off"
    INTEREST_NOTE = "interest_note"
    """Interest is owed by the day, with or without one: a note only records that it was claimed."""
    INTEREST_WAIVER = "interest_waiver"
    INSTALMENT = "instalment"
    """Moves the due date of that much of the items that it names."""
    ALLOWANCE = "allowance"
    """The books doubt that much; the customer owes it all the same."""
    PASSED_TO_HEIRS = "passed_to_heirs"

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
    EntryKind.COST: ("Koszty", 1),
    EntryKind.INSTALMENT: ("Rata", 0),
    EntryKind.ALLOWANCE: ("Odpis aktualizujący", 0),
    EntryKind.PASSED_TO_HEIRS: ("Przejście długu na spadkobierców", -1),
    EntryKind.INHERITED: ("Dług spadkowy", 1),
}


class Cost(StrEnum):
    """What collecting a debt may add to it. None bears VAT."""

    REMINDER = "reminder"
    COURT = "court"
    BAILIFF = "bailiff"
    COMPENSATION = "compensation"

    @property
    def label(self) -> str:
        return _COSTS[self]


_COSTS = {
    Cost.REMINDER: "Koszty upomnienia",
    Cost.COURT: "Koszty sądowe",
    Cost.BAILIFF: "Koszty komornicze",
    Cost.COMPENSATION: "Rekompensata",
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


class ItemKey(NamedTuple):
    """Documents and entries have their ids from different tables."""

    is_document: bool
    id: int


def old_invoice_id(entry_id: int) -> int:
    """What a correction of another program's invoice has as its `invoice_id`. No document has it."""
    return -entry_id


@dataclass(frozen=True, slots=True)
class Named:
    """An item that an entry is for. Stored as JSON under these field names."""

    item: ItemKey
    amount: Decimal | None = None
    """At most. Without one, a payment takes what is unpaid, and after all that it names, the interest.

    With zero, a payment reaches the item last of all.
    """
    interest: Decimal = ZERO
    """For a debt that passes to heirs."""


def take_in_turn(left: dict[ItemKey, Decimal], amount: Decimal) -> tuple[Named, ...]:
    """Spreads an amount over items in their order, and lessens what is `left` of each."""
    named = []
    for key, room in left.items():
        if part := min(amount, room):
            named.append(Named(key, part))
            amount, left[key] = amount - part, room - part
    return tuple(named)


@dataclass(frozen=True, slots=True)
class Made:
    """Who entered a record, and when."""

    by: str
    at: datetime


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
    """An item without one bears no interest."""
    invoice_id: int | None = None
    """The document that it is for; of a correction, the invoice corrected."""
    number: str = ""
    reverses_id: int | None = None
    method: Method | None = None
    note: str = ""
    transfer_id: int | None = None
    named: tuple[Named, ...] = ()
    """The clerk's own allocation, which replaces `invoice_id`."""
    cost: Cost | None = None
    title: str = ""
    """An item's name, where its kind doesn't say enough."""
    interest: Decimal = ZERO
    """That an item had run up on another account."""
    collector: str = ""
    """Who took the cash at the door."""
    issued_on: date | None = None
    """Makes an opening entry another program's invoice, with `number`. `amount` is what was left to pay."""
    gross: Decimal | None = None
    """What that invoice was for, where it is known."""
    is_internal: bool = False
    """An internal note or its correction. The gmina charges itself no interest."""

    @property
    def is_old_invoice(self) -> bool:
        return self.issued_on is not None

    @property
    def key(self) -> ItemKey:
        return ItemKey(self.is_document, self.id)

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
        label = self.cost.label if self.cost and self.kind is EntryKind.COST else self.kind.label
        label = "Dawna faktura" if self.is_old_invoice else label
        return f"Storno: {label.lower()}" if self.reverses_id else label


@dataclass(frozen=True, slots=True)
class Share:
    """Money that goes to one customer, and perhaps to one invoice: a slip, or a part of a transfer."""

    customer_id: int
    amount: Decimal
    invoice_id: int | None = None
    receipt: str = ""
    """Its number in a collector's book."""
    item: ItemKey | None = None
    """In place of `invoice_id`, for another program's invoice."""

    def payment(self, on: date, method: Method, note: str, transfer_id: int | None = None) -> Entry:
        return Entry(
            EntryKind.PAYMENT,
            on,
            self.amount,
            self.customer_id,
            invoice_id=self.invoice_id,
            number=self.receipt,
            method=method,
            note=note,
            transfer_id=transfer_id,
            named=(Named(self.item),) if self.item else (),
            collector=note if method is Method.COLLECTOR else "",
        )
