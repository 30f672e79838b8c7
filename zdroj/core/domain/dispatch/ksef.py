"""Which documents go to KSeF, by when, and where each of them stands."""

import re
from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from zdroj.core.domain.common.deadlines import working_day_from
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.periods import DAY, Span

_DAYS_AFTER_OUTAGE = 7


class Environment(StrEnum):
    PRODUCTION = "prod"
    DEMO = "demo"
    TEST = "test"

    @property
    def label(self) -> str:
        return {"prod": "produkcyjne", "demo": "przedprodukcyjne (demo)", "test": "testowe"}[self]


@dataclass(frozen=True, slots=True)
class KsefSettings:
    since: date | None = None
    """The first issue date that goes through KSeF; None while it is switched off."""
    environment: Environment = Environment.PRODUCTION
    outages: tuple[Span, ...] = ()
    """As the Ministry declared them."""

    def covers(self, issue_date: date) -> bool:
        return self.since is not None and issue_date >= self.since

    def in_outage(self, issue_date: date) -> bool:
        return any(outage.first <= issue_date <= outage.last for outage in self.outages)

    def deadline(self, issue_date: date) -> date:
        """The next working day; an outage that begins before then gives seven from its end."""
        due = working_day_from(issue_date + DAY)
        for outage in sorted(self.outages, key=lambda each: each.first):
            if outage.first <= due and issue_date <= outage.last:
                after = outage.last
                for _ in range(_DAYS_AFTER_OUTAGE):
                    after = working_day_from(after + DAY)
                due = max(due, after)
        return due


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


@dataclass(frozen=True, slots=True)
class Confirmation:
    """One document of a UPO."""

    invoice_number: str
    digest: str
    ksef_number: str


def checked_ksef_number(text: str, seller_nip: str) -> str:
    number = re.sub(r"\s", "", text).upper().replace("–", "-")
    if not re.fullmatch(r"[0-9]{10}-[0-9]{8}-[0-9A-F]{12}-[0-9A-F]{2}", number):
        raise Refusal("Numer KSeF ma 35 znaków: NIP, datę, 12 znaków i 2 znaki, z łącznikami.", "number")
    checksum = 0
    for byte in number[:32].encode():
        checksum ^= byte
        for _ in range(8):
            checksum = ((checksum << 1) ^ (0x07 if checksum & 0x80 else 0)) & 0xFF
    if f"{checksum:02X}" != number[-2:]:
        raise Refusal("W numerze KSeF jest literówka: nie zgadza się suma kontrolna.", "number")
    if not number.startswith(seller_nip):
        raise Refusal(f"Ten numer KSeF należy do innego sprzedawcy niż NIP {seller_nip}.", "number")
    return number
