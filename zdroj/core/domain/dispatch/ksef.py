"""Which documents go to KSeF, by when, and where each of them stands."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum
from typing import Any

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.deadlines import working_day_from
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.periods import DAY, Span
from zdroj.core.domain.office.parties import Customer, Operator

_DAYS_AFTER_OUTAGE = 7


class Environment(StrEnum):
    PRODUCTION = "prod"
    DEMO = "demo"
    TEST = "test"

    @property
    def label(self) -> str:
        return {"prod": "produkcyjne", "demo": "przedprodukcyjne (demo)", "test": "testowe"}[self]


class Outage(StrEnum):
    """As the Ministry declares them. Each value names a field of `KsefSettings`."""

    UNAVAILABILITY = "unavailable"
    FAILURE = "outages"
    TOTAL_FAILURE = "total_failures"

    @property
    def label(self) -> str:
        return {"unavailable": "niedostępność", "outages": "awaria", "total_failures": "awaria całkowita"}[
            self
        ]


@dataclass(frozen=True, slots=True)
class KsefSettings:
    since: date | None = None
    """The first issue date that goes through KSeF; None while it is switched off."""
    environment: Environment = Environment.PRODUCTION
    outages: tuple[Span, ...] = ()
    """The declared failures."""
    unavailable: tuple[Span, ...] = ()
    total_failures: tuple[Span, ...] = ()

    def spans_of(self, kind: Outage) -> tuple[Span, ...]:
        spans: tuple[Span, ...] = getattr(self, kind)
        return spans

    def with_spans(self, kind: Outage, spans: Iterable[Span]) -> "KsefSettings":
        changes: dict[str, Any] = {kind.value: tuple(spans)}
        return replace(self, **changes)

    def covers(self, issue_date: date) -> bool:
        return self.since is not None and issue_date >= self.since

    def in_outage(self, issue_date: date) -> bool:
        """Issued during a failure: only then may a buyer with a NIP be handed an offline copy."""
        return any(issue_date in outage for outage in self.outages)

    def is_lifted(self, issue_date: date) -> bool:
        """A total failure lifts the duty from what is issued in it, and from what was still to be sent."""
        return any(each.overlap(Span(issue_date, self.deadline(issue_date))) for each in self.total_failures)

    def deadline(self, issue_date: date) -> date:
        """The next working day. An outage that begins before then gives one, or seven, from its end."""
        due = working_day_from(issue_date + DAY)
        pauses = [(each, 1) for each in self.unavailable] + [(e, _DAYS_AFTER_OUTAGE) for e in self.outages]
        for outage, days in sorted(pauses):
            if outage.first <= due and issue_date <= outage.last:
                after = outage.last
                for _ in range(days):
                    after = working_day_from(after + DAY)
                due = max(due, after)
        return due


def doubts_about_units(buyers: Iterable[Customer], seller: Operator) -> list[str]:
    """A gmina's unit sees an invoice in KSeF only if the invoice names it as one, by its number."""
    unsure, unnamed = [], []
    for buyer in dict.fromkeys(buyers):
        if (unit := buyer.recipient) and buyer.is_business and not seller.is_itself(buyer):
            if buyer.local_government is None:
                unsure.append(buyer.party.name)
            if buyer.is_local_government and unit.nip in ("", buyer.party.nip) and not unit.internal_id:
                unnamed.append(unit.name)
    texts = {
        "Bez NIP-u lub identyfikatora wewnętrznego te jednostki nie zobaczą faktury w KSeF": unnamed,
        "Potwierdź w danych tych nabywców, czy są jednostkami samorządu": unsure,
    }
    return [f"{text}: {polish.some_of(names, 6)}" for text, names in texts.items() if names]


class Status(StrEnum):
    WAITING = "do wysłania"
    EXPORTED = "zapisana do pliku"
    SENT = "wysłana, czeka na odpowiedź"
    ACCEPTED = "przyjęta"
    REJECTED = "odrzucona"
    OUTSIDE = "poza KSeF"

    @property
    def is_settled(self) -> bool:
        return self in (Status.ACCEPTED, Status.OUTSIDE)


@dataclass(frozen=True, slots=True)
class Filing:
    """One document's way through one environment."""

    status: Status = Status.WAITING
    file_id: int | None = None
    session: str = ""
    number: str = ""
    note: str = ""
    receipt_id: int | None = None


@dataclass(frozen=True, slots=True)
class Stamp:
    """What a printed copy carries: codes with their captions, or the reason why it is only a preview."""

    codes: tuple[tuple[str, str], ...] = ()
    remark: str = ""
    is_annulled: bool = False
    transfer_title: str = ""
    """The KSeF number that a transfer must quote (art. 108g of the VAT act)."""


@dataclass(frozen=True, slots=True)
class Confirmation:
    """One document of a UPO."""

    invoice_number: str
    digest: str
    ksef_number: str


def is_ksef_number(text: str) -> bool:
    return bool(re.fullmatch(r"[0-9]{10}-[0-9]{8}-[0-9A-F]{12}-[0-9A-F]{2}", text))


def day_in_number(ksef_number: str) -> date:
    """When KSeF took the document."""
    return date.fromisoformat(ksef_number[11:19])


def checked_ksef_number(text: str, seller_nip: str) -> str:
    number = re.sub(r"\s", "", text).upper().replace("–", "-")
    if not is_ksef_number(number):
        raise Refusal("Numer KSeF ma 35 znaków: NIP, datę, 12 znaków i 2 znaki, z łącznikami.", "number")
    checksum = 0
    for byte in number[:32].encode():
        checksum ^= byte
        for _ in range(8):
            checksum = ((checksum << 1) ^ (0x07 if checksum & 0x80 else 0)) & 0xFF
    if f"{checksum:02X}" != number[-2:]:
        raise Refusal("W numerze KSeF jest literówka: nie zgadza się suma kontrolna.", "number")
    try:
        day_in_number(number)
    except ValueError:
        raise Refusal("W numerze KSeF po NIP-ie musi być data.", "number") from None
    if not number.startswith(seller_nip):
        raise Refusal(f"Ten numer KSeF należy do innego sprzedawcy niż NIP {seller_nip}.", "number")
    return number
