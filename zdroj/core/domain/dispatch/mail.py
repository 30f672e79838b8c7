"""The office's mail server, and what became of an invoice sent by e-mail."""

import re
from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.identifiers import checked_email
from zdroj.core.domain.common.text import checked_text


@dataclass(frozen=True, slots=True)
class MailServer:
    host: str
    port: int
    sender: str
    user: str = ""
    starttls: bool = True
    """Otherwise TLS from the first byte, as on port 465. There is no third way."""

    def checked(self) -> "MailServer":
        host = checked_text(self.host, "host", 253)
        if not re.fullmatch(r"[A-Za-z0-9-]{1,63}(\.[A-Za-z0-9-]{1,63})*", host):
            raise Refusal("Wpisz samą nazwę serwera, np. poczta.gmina.pl.", "host")
        if not 1 <= self.port <= 65535:
            raise Refusal("Port to liczba od 1 do 65535, zwykle 587 albo 465.", "port")
        sender = checked_email(checked_text(self.sender, "sender", 254), "sender")
        if not re.fullmatch(r"[\w+-]+(\.[\w+-]+)*@[\w-]+(\.[\w-]+)+", sender, re.ASCII):
            raise Refusal("Adres nadawcy może mieć tylko litery łacińskie, cyfry i znaki . _ + -", "sender")
        return replace(
            self, host=host, sender=sender, user=checked_text(self.user, "user", 254, required=False)
        )


class MailState(StrEnum):
    QUEUED = "queued"
    SENDING = "sending"
    """Stored before the server is given the message, so that a power cut never sends it twice."""
    SENT = "sent"
    FAILED = "failed"

    @property
    def label(self) -> str:
        return {"queued": "czeka", "sending": "bez potwierdzenia", "sent": "wysłana", "failed": "do druku"}[
            self
        ]


@dataclass(frozen=True, slots=True)
class Mailing:
    id: int
    invoice_id: int
    state: MailState
    changed_on: date
    address: str
    note: str
