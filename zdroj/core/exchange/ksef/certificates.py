"""KSeF certificates as the clerk gets them, and the links in a printout's QR codes."""

from datetime import date
from pathlib import Path
from typing import Any

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives.serialization import load_pem_private_key
from ksef_client.config import KsefClientOptions, KsefEnvironment
from ksef_client.services.verification_link import VerificationLinkService
from ksef_client.services.xades import XadesKeyPair

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.dispatch.ksef import Environment
from zdroj.core.domain.office.parties import Party
from zdroj.core.exchange.files import read_bytes

_KEY_STARTS = "-----BEGIN PRIVATE KEY-----"
_QUALIFIED = x509.ObjectIdentifier("1.3.6.1.5.5.7.1.3")


def options(environment: Environment) -> KsefClientOptions:
    return KsefClientOptions(KsefEnvironment[environment.upper()].value)


def read_pair(certificate: Path, key: Path | None, password: str, today: date) -> str:
    """The certificate and then its key, as PEM. Without `key`, one PKCS #12 file holds both."""
    content = read_bytes(certificate)
    try:
        if key:
            read_bytes(key)
            pair = XadesKeyPair.from_pem_files(
                certificate_path=str(certificate),
                private_key_path=str(key),
                private_key_password=password or None,
            )
        else:
            pair = XadesKeyPair.from_pkcs12_bytes(pkcs12_bytes=content, pkcs12_password=password or None)
        public = x509.load_pem_x509_certificate(pair.certificate_pem.encode()).public_key()
        is_pair = public == load_pem_private_key(pair.private_key_pem.encode(), None).public_key()
    except (ValueError, TypeError, UnsupportedAlgorithm):
        raise Refusal(
            "Nie można odczytać certyfikatu: złe hasło albo niewłaściwy plik.", "password"
        ) from None
    if not is_pair:
        raise Refusal("Ten klucz należy do innego certyfikatu.", "key")
    pem = f"{pair.certificate_pem.strip()}\n{pair.private_key_pem}"
    key_pair(pem, today)
    return pem


def _certificate(pem: str) -> x509.Certificate:
    return x509.load_pem_x509_certificate(pem.partition(_KEY_STARTS)[0].encode())


def last_day(pem: str) -> date:
    return _certificate(pem).not_valid_after_utc.date()


def check_type(pem: str, *, offline: bool) -> None:
    """KSeF's two types differ in their key usage. A qualified seal signs in, whatever its own."""
    extensions = {each.oid: each.value for each in _certificate(pem).extensions}
    usage, is_qualified = extensions.get(x509.KeyUsage.oid), _QUALIFIED in extensions
    if usage is None:
        return
    if offline and (is_qualified or not usage.content_commitment):
        raise Refusal(
            "To certyfikat do logowania. Tu potrzebny jest certyfikat KSeF typu Offline.", "certificate"
        )
    if not (offline or is_qualified or usage.digital_signature):
        raise Refusal("To certyfikat typu Offline. Do logowania służy typ Uwierzytelnianie.", "certificate")


def key_pair(pem: str, today: date) -> XadesKeyPair:
    certificate, _, key = pem.partition(_KEY_STARTS)
    if (first := _certificate(pem).not_valid_before_utc.date()) > today:
        raise Refusal(f"Ten certyfikat KSeF będzie ważny dopiero od {polish.day(first)}.")
    if (last := last_day(pem)) < today:
        raise Refusal(f"Certyfikat KSeF stracił ważność {polish.day(last)}. Potrzebny jest nowy.")
    return XadesKeyPair(certificate, _KEY_STARTS + key)


def context_of(nip: str, unit: Party | None) -> dict[str, Any]:
    """In whose name to sign in: a unit's own, or else the seller's."""
    kind, value = (
        ("InternalId", unit.internal_id) if unit and unit.internal_id else ("Nip", unit.nip if unit else nip)
    )
    return {"context_identifier_type": kind, "context_identifier_value": value}


def invoice_link(environment: Environment, nip: str, issue_date: date, digest: str) -> str:
    return VerificationLinkService(options(environment)).build_invoice_verification_url(
        nip, issue_date, digest
    )


def certificate_link(
    environment: Environment, nip: str, digest: str, pair: XadesKeyPair, unit: Party | None = None
) -> str:
    serial = x509.load_pem_x509_certificate(pair.certificate_pem.encode()).serial_number
    return VerificationLinkService(options(environment)).build_certificate_verification_url(
        seller_nip=nip,
        **context_of(nip, unit),
        certificate_serial=f"{serial:016X}",
        invoice_hash=digest,
        private_key_pem=pair.private_key_pem,
    )
