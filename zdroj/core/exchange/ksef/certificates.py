"""KSeF certificates as the clerk gets them, and the links in a printout's QR codes."""

from datetime import date
from pathlib import Path

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives.serialization import load_pem_private_key
from ksef_client.config import KsefClientOptions, KsefEnvironment
from ksef_client.services.verification_link import VerificationLinkService
from ksef_client.services.xades import XadesKeyPair

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.dispatch.ksef import Environment
from zdroj.core.exchange.files import read_bytes

_KEY_STARTS = "-----BEGIN PRIVATE KEY-----"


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


def key_pair(pem: str, today: date) -> XadesKeyPair:
    certificate, _, key = pem.partition(_KEY_STARTS)
    last_day = x509.load_pem_x509_certificate(certificate.encode()).not_valid_after_utc.date()
    if last_day < today:
        raise Refusal(f"Certyfikat KSeF stracił ważność {polish.day(last_day)}. Wczytaj nowy w Ustawieniach.")
    return XadesKeyPair(certificate, _KEY_STARTS + key)


def invoice_link(environment: Environment, nip: str, issue_date: date, digest: str) -> str:
    return VerificationLinkService(options(environment)).build_invoice_verification_url(
        nip, issue_date, digest
    )


def certificate_link(environment: Environment, nip: str, digest: str, pair: XadesKeyPair) -> str:
    serial = x509.load_pem_x509_certificate(pair.certificate_pem.encode()).serial_number
    return VerificationLinkService(options(environment)).build_certificate_verification_url(
        seller_nip=nip,
        context_identifier_type="Nip",
        context_identifier_value=nip,
        certificate_serial=f"{serial:016X}",
        invoice_hash=digest,
        private_key_pem=pair.private_key_pem,
    )
