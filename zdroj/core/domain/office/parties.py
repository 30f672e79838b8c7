"""Who sells and who buys."""

import re
from dataclasses import dataclass, replace

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.identifiers import (
    checked_account,
    checked_email,
    checked_internal_id,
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
    internal_id: str = ""
    """What KSeF knows a gmina's unit by, in place of a NIP of its own."""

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
            checked_internal_id(self.internal_id, f"{prefix}internal_id"),
        )

    def checked_as_unit(self, whose: "Party", prefix: str) -> "Party":
        unit = self.checked(prefix)
        if unit.internal_id and unit.nip:
            raise Refusal("Podaj albo NIP jednostki, albo identyfikator wewnętrzny.", f"{prefix}internal_id")
        if unit.internal_id and unit.internal_id[:10] != whose.nip:
            raise Refusal(f"Identyfikator musi się zaczynać od NIP-u {whose.nip}.", f"{prefix}internal_id")
        return unit


def sounds_like_local_government(party: Party) -> bool:
    return bool(re.match(r"(gmina|miasto|powiat|wojewodztwo)\b", fold(party.name)))


@dataclass(frozen=True, slots=True)
class Operator:
    party: Party
    account: str
    tax_office: str = ""
    email: str = ""
    phone: str = ""
    unit: Party | None = None
    """The zakład or other unit that issues in the gmina's name."""

    def is_itself(self, buyer: "Customer") -> bool:
        """A gmina and its units are one taxpayer."""
        return buyer.party.nip == self.party.nip

    def checked(self) -> "Operator":
        party = replace(self.party.checked(), nip=checked_nip(self.party.nip))
        tax_office = self.tax_office.strip()
        if tax_office and not re.fullmatch(r"[0-9]{4}", tax_office):
            raise Refusal("Kod urzędu skarbowego składa się z 4 cyfr.", "tax_office")
        phone = checked_text(self.phone, "phone", NUMBER_LIMIT, required=False)
        unit = self.unit and self.unit.checked_as_unit(party, "unit_")
        if unit and not unit.internal_id and unit.nip in ("", party.nip):
            raise Refusal(
                "Podaj identyfikator wewnętrzny albo, wyżej, własny NIP zakładu.", "unit_internal_id"
            )
        account, email = checked_account(self.account), checked_email(self.email)
        return Operator(party, account, tax_office, email, phone, unit)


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
    local_government: bool | None = None
    """None until the clerk has said, as for one who was imported. Until then the name decides."""

    @property
    def without_pesel(self) -> "Customer":
        """As a document keeps them, unless it is for a court."""
        return replace(self, pesel="") if self.pesel else self

    @property
    def is_business(self) -> bool:
        return bool(self.party.nip) and not self.is_private

    @property
    def is_local_government(self) -> bool:
        is_it = self.local_government
        return bool(self.party.nip) and (sounds_like_local_government(self.party) if is_it is None else is_it)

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
        party = self.party.checked()
        if self.local_government and not party.nip:
            raise Refusal("Podaj NIP tej jednostki samorządu.", "nip")
        return replace(
            self,
            number=checked_text(self.number, "number", NUMBER_LIMIT),
            party=party,
            email=checked_email(self.email),
            phone=checked_text(self.phone, "phone", NUMBER_LIMIT, required=False),
            co_owner=checked_text(self.co_owner, "co_owner", NAME_LIMIT, required=False),
            pesel=checked_pesel(self.pesel),
            postal=self.postal and self.postal.checked("postal_"),
            recipient=self.recipient and self.recipient.checked_as_unit(party, "recipient_"),
        )
