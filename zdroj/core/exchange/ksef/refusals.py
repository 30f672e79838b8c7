"""KSeF's errors in Polish, with its own reason, and with "try again" only where that can help."""

import ssl
from collections.abc import Iterator
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from math import ceil

import httpx
from ksef_client.exceptions import KsefHttpError

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.text import clean

AGAIN = "Spróbuj ponownie: program sprawdzi, co dotarło, i niczego nie wyśle dwa razy."
_REASONS = ("exceptionDescription", "description", "detail", "details")


def asked_to_wait(error: KsefHttpError) -> float | None:
    """In seconds. The library's own figure has a ceiling."""
    raw = (error.retry_after_raw or "").strip()
    try:
        return int(raw) if raw.isdigit() else (parsedate_to_datetime(raw) - datetime.now(UTC)).total_seconds()
    except (TypeError, ValueError):
        return None


def _waiting(seconds: float) -> str:
    hours, minutes = divmod(max(ceil(seconds / 60), 1), 60)
    return " ".join(["odczekaj", *(f"{n} {unit}" for n, unit in ((hours, "godz."), (minutes, "min")) if n)])


def too_many_requests(seconds: float) -> Refusal:
    return Refusal(f"KSeF ogranicza liczbę zapytań: {_waiting(seconds).removesuffix('.')}. {AGAIN}")


def _reasons(body: object, is_reason: bool = False) -> Iterator[str]:
    """KSeF has several shapes of error, with the same few names for their texts."""
    if isinstance(body, dict):
        for key, value in body.items():
            yield from _reasons(value, key in _REASONS)
    elif isinstance(body, list):
        for value in body:
            yield from _reasons(value, is_reason)
    elif is_reason and isinstance(body, str):
        yield f"{clean(body).removesuffix('.')}."


def without_reply(error: BaseException) -> Refusal:
    cause: BaseException | None = error
    while cause and not isinstance(cause, ssl.SSLCertVerificationError):
        cause = cause.__cause__ or cause.__context__
    if cause:
        return Refusal(
            "System nie ufa certyfikatowi, którym przedstawia się KSeF albo zapora urzędu. "
            "Poproś informatyka o sprawdzenie zegara i urzędów certyfikacji na tym komputerze."
        )
    return Refusal(f"Nie ma połączenia z KSeF albo zostało przerwane. {AGAIN}")


def for_reply(error: KsefHttpError) -> Refusal:
    code = error.status_code
    if not code:  # the library's word for no reply
        return without_reply(error)
    reason = " ".join(dict.fromkeys(_reasons(error.response_body)))[:600]
    said = f" Odpowiedź KSeF: {reason}" if reason else ""
    if code in (httpx.codes.UNAUTHORIZED, httpx.codes.FORBIDDEN):
        return Refusal(f"KSeF odmówił dostępu. Sprawdź uprawnienie do wystawiania faktur.{said}")
    if code < httpx.codes.INTERNAL_SERVER_ERROR and code != httpx.codes.REQUEST_TIMEOUT:
        return Refusal(f"KSeF odrzucił żądanie (błąd {code}).{said}")
    wait = (
        f" {_waiting(seconds).capitalize().removesuffix('.')}." if (seconds := asked_to_wait(error)) else ""
    )
    return Refusal(f"KSeF odpowiedział błędem {code}.{said}{wait} {AGAIN}")
