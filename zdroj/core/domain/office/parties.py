"""Who sells and who buys."""

import re
from dataclasses import dataclass, replace

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.identifiers import (
    checked_account,
    checked_email,
    checked_nip,
    checked_pesel,
    checked_postcode,
)
from zdroj.core.domain.common.text import checked_text, fold

NAME_LIMIT, ADDRESS_LIMIT, TOWN_LIMIT, NUMBER_LIMIT = 240, 120, 60, 30


@dataclass(frozen=True, slots=True)
class Party:
    name: str
    address: str
    postcode: str
    town: str
    nip: str = ""

    @property
    def post_town(self) -> str:
        return f"{self.postcode} {self.town}"

    @property
    def full_address(self) -> str:
        return f"{self.address}, {self.post_town}"

    def checked(self, prefix: str = "") -> "Party":
        """`prefix` tells apart the fields of several parties on one form."""
        return Party(
            checked_text(self.name, f"{prefix}name", NAME_LIMIT),
            checked_text(self.address, f"{prefix}address", ADDRESS_LIMIT),
            checked_postcode(self.postcode, f"{prefix}postcode"),
            checked_text(self.town, f"{prefix}town", TOWN_LIMIT),
            checked_nip(self.nip, f"{prefix}nip") if self.nip.strip() else "",
        )


@dataclass(frozen=True, slots=True)
class Operator:
    party: Party
    account: str
    tax_office: str = ""
    email: str = ""
    phone: str = ""

    def checked(self) -> "Operator":
        party = replace(self.party.checked(), nip=checked_nip(self.party.nip))
        tax_office = self.tax_office.strip()
        if tax_office and not re.fullmatch(r"[0-9]{4}", tax_office):
            raise Refusal("Kod urzędu skarbowego składa się z 4 cyfr.", "tax_office")
        phone = checked_text(self.phone, "phone", NUMBER_LIMIT, required=False)
        return Operator(party, checked_account(self.account), tax_office, checked_email(self.email), phone)


@dataclass(frozen=True, slots=True)
class Customer:
    number: str
    party: Party
    email: str = ""
    phone: str = ""
    postal: Party | None = None
    recipient: Party | None = None
    """Who takes the service when that is not the buyer: a school whose buyer is its gmina."""
    joint_invoice: bool = False
    id: int = 0
    is_private: bool = False
    """Has a NIP, but buys for their own household."""
    by_email: bool = False
    """Has agreed to invoices by e-mail."""
    co_owner: str = ""
    pesel: str = ""

    @property
    def without_pesel(self) -> "Customer":
        """As a document keeps them, unless it is for a court."""
        return replace(self, pesel="") if self.pesel else self

    @property
    def is_business(self) -> bool:
        return bool(self.party.nip) and not self.is_private

    @property
    def is_local_government(self) -> bool:
        return bool(
            self.party.nip and re.match(r"(gmina|miasto|powiat|wojewodztwo)\b", fold(self.party.name))
        )

    @property
    def sector(self) -> str:
        """As the budget returns divide debtors."""
        if self.is_local_government:
            return "Jednostki samorządu"
        return "Przedsiębiorcy i instytucje" if self.is_business else "Gospodarstwa domowe"

    @property
    def addressee(self) -> Party:
        return self.postal or self.recipient or self.party

    def checked(self) -> "Customer":
        if self.by_email and not self.email.strip():
            raise Refusal("Do wysyłania faktur pocztą elektroniczną potrzebny jest adres.", "email")
        return replace(
            self,
            number=checked_text(self.number, "number", NUMBER_LIMIT),
            party=self.party.checked(),
            email=checked_email(self.email),
            phone=checked_text(self.phone, "phone", NUMBER_LIMIT, required=False),
            co_owner=checked_text(self.co_owner, "co_owner", NAME_LIMIT, required=False),
            pesel=checked_pesel(self.pesel),
            postal=self.postal and self.postal.checked("postal_"),
            recipient=self.recipient and self.recipient.checked("recipient_"),
        )
