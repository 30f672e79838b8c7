"""The UPO, and the hash by which it names a file."""

import base64
import hashlib

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.dispatch.ksef import Confirmation
from zdroj.core.exchange import xml


def digest_of(content: bytes) -> str:
    return base64.b64encode(hashlib.sha256(content).digest()).decode()


def read_receipt(content: bytes, name: str) -> tuple[list[Confirmation], bool]:
    """Its documents, and whether it is the real service's rather than a trial one's."""
    top = xml.parse(content, name)
    fields = ("NumerFaktury", "SkrotDokumentu", "NumerKSeFDokumentu")
    found = [Confirmation(*(xml.text(each, key) for key in fields)) for each in xml.find_all(top, "Dokument")]
    if not found or not all(each.digest and each.ksef_number for each in found):
        raise Refusal(f"Plik „{name}” nie jest UPO z KSeF. Potrzebne jest UPO w formacie XML.")
    return found, "środowisko" not in xml.text(top, "NazwaPodmiotuPrzyjmujacego")
