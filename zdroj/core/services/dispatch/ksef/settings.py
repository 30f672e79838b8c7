"""Switching KSeF on, and the token and certificates."""

from datetime import date
from enum import StrEnum
from pathlib import Path

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.periods import checked_day, checked_span
from zdroj.core.domain.dispatch.ksef import KsefSettings, Status
from zdroj.core.exchange import secrets
from zdroj.core.services.office.office import read_office
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.dispatch import ksef as store
from zdroj.core.storage.office import put_setting, setting


class Credential(StrEnum):
    SIGN_IN = "sign-in"
    """A token, or a certificate with its key."""
    OFFLINE = "offline"


def get_settings(db: Database) -> KsefSettings:
    with db.read() as connection:
        return store.settings(connection)


def save_settings(db: Database, settings: KsefSettings) -> None:
    if settings.since:
        checked_day(settings.since, "since")
    for outage in settings.outages:
        checked_span(outage)
    with db.write() as connection:
        before = store.settings(connection).environment
        if before != settings.environment and any(
            each.status is Status.SENT for each in store.filings(connection, before).values()
        ):
            raise Refusal("Najpierw odbierz odpowiedź na ostatnią wysyłkę.", "environment")
        put_setting(connection, "ksef", settings)


def _name(connection: Connection, credential: Credential) -> str:
    nip = read_office(connection).operator.party.nip
    return f"ksef/{nip}/{store.settings(connection).environment}/{credential}"


def kind_of(connection: Connection, credential: Credential) -> str:
    """ "token", "certyfikat" or nothing, without opening the keyring."""
    return setting(connection, _name(connection, credential), str) or ""


def kinds(db: Database) -> dict[Credential, str]:
    with db.read() as connection:
        return {each: kind_of(connection, each) for each in Credential}


def recall(connection: Connection, credential: Credential) -> str:
    secret = kind_of(connection, credential) and secrets.recall(_name(connection, credential))
    if not secret:
        what = "certyfikatu offline" if credential is Credential.OFFLINE else "tokenu ani certyfikatu"
        raise Refusal(f"Na tym komputerze nie ma {what} KSeF. Dodasz go w Ustawieniach.")
    return secret


def _keep(db: Database, credential: Credential, kind: str | None, secret: str) -> None:
    with db.write() as connection:
        secrets.keep(_name(connection, credential), secret)
        put_setting(connection, _name(connection, credential), kind)


def save_token(db: Database, token: str) -> None:
    token = "".join(token.split())
    if not token or not token.isascii() or len(token) > 170:
        raise Refusal("To nie wygląda na token KSeF. Wklej go w całości, bez innego tekstu.", "token")
    _keep(db, Credential.SIGN_IN, "token", token)


def save_certificate(
    db: Database, credential: Credential, files: tuple[Path, Path | None], password: str, today: date
) -> None:
    from zdroj.core.exchange.ksef.certificates import read_pair

    _keep(db, credential, "certyfikat", read_pair(*files, password, today))


def forget(db: Database, credential: Credential) -> None:
    _keep(db, credential, None, "")
