"""Switching KSeF on, and the token and certificates."""

from datetime import date
from enum import StrEnum
from pathlib import Path

from zdroj import resources
from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.periods import checked_day, checked_span
from zdroj.core.domain.dispatch.ksef import KsefSettings, Outage, Status
from zdroj.core.exchange import secrets
from zdroj.core.services.office.office import read_office
from zdroj.core.storage.database import Connection, Database
from zdroj.core.storage.dispatch import ksef as store
from zdroj.core.storage.office import put_setting, setting

_WARNING_DAYS = 45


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
    for outage in (span for kind in Outage for span in settings.spans_of(kind)):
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


def _keep(
    db: Database, credential: Credential, kind: str | None, secret: str, last_day: date | None = None
) -> None:
    with db.write() as connection:
        secrets.keep(_name(connection, credential), secret)
        put_setting(connection, _name(connection, credential), kind)
        put_setting(connection, f"{_name(connection, credential)}/until", last_day)


def last_day_of(connection: Connection, credential: Credential) -> date | None:
    return setting(connection, f"{_name(connection, credential)}/until", date)


def last_days(db: Database) -> dict[Credential, date | None]:
    with db.read() as connection:
        return {each: last_day_of(connection, each) for each in Credential}


def note_last_day(db: Database, credential: Credential, last_day: date) -> None:
    """For a certificate that was kept in database format 0001, which didn't record it."""
    if last_days(db)[credential] != last_day:
        with db.write() as connection:
            put_setting(connection, f"{_name(connection, credential)}/until", last_day)


def expiry_notices(connection: Connection, today: date) -> list[str]:
    found = []
    for credential in Credential if store.settings(connection).since else ():
        kind, last_day = kind_of(connection, credential), last_day_of(connection, credential)
        name = f"{kind.capitalize()} {'offline ' if credential is Credential.OFFLINE else ''}KSeF"
        if last_day and (last_day - today).days <= _WARNING_DAYS:
            verb = "stracił ważność" if last_day < today else "jest ważny do"
            found.append(f"{name} {verb} {polish.day(last_day)}. Wczytaj nowy certyfikat.")
        elif kind == "token" and not last_day:
            by_law = resources.defaults()["ksef"]["tokens_until"]
            if (by_law - today).days <= _WARNING_DAYS:
                found.append(
                    f"Według rozporządzenia tokeny KSeF działają do {polish.day(by_law)}. Wczytaj certyfikat "
                    "albo wpisz token z datą ważności, którą podaje KSeF."
                )
    return found


def save_token(db: Database, token: str, last_day: date | None = None) -> None:
    token = "".join(token.split())
    if not token or not token.isascii() or len(token) > 170:
        raise Refusal("To nie wygląda na token KSeF. Wklej go w całości, bez innego tekstu.", "token")
    _keep(db, Credential.SIGN_IN, "token", token, last_day and checked_day(last_day, "last_day"))


def save_certificate(
    db: Database, credential: Credential, files: tuple[Path, Path | None], password: str, today: date
) -> None:
    from zdroj.core.exchange.ksef import certificates

    pem = certificates.read_pair(*files, password, today)
    certificates.check_type(pem, offline=credential is Credential.OFFLINE)
    _keep(db, credential, "certyfikat", pem, certificates.last_day(pem))


def forget(db: Database, credential: Credential) -> None:
    _keep(db, credential, None, "")
