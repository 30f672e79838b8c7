"""The conversation with KSeF, in plain values and Polish refusals."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

import httpx
from ksef_client import KsefClient
from ksef_client.exceptions import KsefHttpError, KsefRateLimitError
from ksef_client.models import FormCode
from ksef_client.services.workflows import AuthCoordinator, BatchSessionWorkflow
from ksef_client.services.xades import XadesKeyPair
from ksef_client.utils.zip_utils import build_zip

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.text import clean
from zdroj.core.domain.dispatch.ksef import Environment
from zdroj.core.exchange.ksef import certificates

T = TypeVar("T")
POLL_SECONDS, POLLS = 2.0, 60
_LONGEST_WAIT, _TRIES, _PAGE = 60, 5, 1000
_OPEN, _PROCESSING, _ACCEPTED, _DUPLICATE = 100, 150, 200, 440
_NOT_ITS_FAULT = (405, 435, 500, 550)
_FORM = FormCode(system_code="FA (3)", schema_version="1-0E", value="FA")
_AGAIN = "Spróbuj ponownie: program sprawdzi, co dotarło, i niczego nie wyśle dwa razy."
_NO_REPLY = f"Nie ma połączenia z KSeF albo zostało przerwane. {_AGAIN}"


@dataclass(frozen=True, slots=True)
class Verdict:
    number: str = ""
    rejection: str = ""
    """With neither this nor a number, the file may simply be sent again."""
    twin: tuple[str, str] | None = None
    """For a duplicate, the session and the KSeF number of the invoice that came first."""


@dataclass(frozen=True, slots=True)
class SessionOutcome:
    note: str
    verdicts: dict[str, Verdict] = field(default_factory=dict)
    """By the file's hash."""
    receipts: list[bytes] = field(default_factory=list)


class Conversation:
    def __init__(self, client: KsefClient, tick: Callable[[], None]) -> None:
        """`tick` is called while waiting, and may raise to stop."""
        self._client, self._sessions, self._tick, self._token = client, client.sessions, tick, ""

    def _pause(self, seconds: float) -> None:
        until = time.monotonic() + seconds
        while (left := until - time.monotonic()) > 0:
            self._tick()
            time.sleep(min(left, 0.2))

    def _ask(self, request: Callable[[], T]) -> T:
        for _ in range(_TRIES):
            try:
                return request()
            except KsefRateLimitError as limit:
                wait = limit.retry_after if limit.retry_after is not None else POLL_SECONDS
                if wait > _LONGEST_WAIT:
                    break
                self._pause(wait)
        raise Refusal(f"KSeF ogranicza liczbę zapytań: odczekaj {int(wait) // 60 + 1} min. {_AGAIN}")

    def sign_in(self, nip: str, secret: str | XadesKeyPair) -> None:
        coordinator = AuthCoordinator(self._client.auth)
        if isinstance(secret, str):
            key = self._ask(partial(self._client.security.get_public_key_certificate, "KsefTokenEncryption"))
            method = partial(
                coordinator.authenticate_with_ksef_token,
                token=secret,
                public_certificate=key.certificate,
                public_key_id=key.public_key_id,
            )
        else:
            method = partial(
                coordinator.authenticate_with_xades_key_pair,
                key_pair=secret,
                subject_identifier_type="certificateSubject",
            )
        try:
            signed = self._ask(partial(method, context_identifier_type="Nip", context_identifier_value=nip))
        except RuntimeError as error:
            cause = str(error).removeprefix("Authentication failed: ").replace("Details:", "–")
            raise Refusal(f"KSeF nie przyjął tokenu albo certyfikatu: {cause}") from None
        self._token = signed.access_token

    def send(self, files: dict[str, bytes], *, offline: bool, opened: Callable[[str], None]) -> str:
        """`opened` gets the session's reference before any file leaves."""
        key = self._ask(partial(self._client.security.get_public_key_certificate, "SymmetricKeyEncryption"))
        session = self._ask(
            partial(
                BatchSessionWorkflow(self._sessions, self._client.http_client).open_session,
                form_code=_FORM,
                zip_bytes=build_zip(files),
                public_certificate=key.certificate,
                public_key_id=key.public_key_id,
                access_token=self._token,
                offline_mode=offline,
            )
        )
        opened(session.reference_number)
        self._ask(session.upload_parts)
        self._ask(partial(self._sessions.close_batch_session, session.reference_number, self._token))
        return session.reference_number

    def outcome(self, session: str) -> SessionOutcome | None:
        """None while KSeF is still at work. A session left open is closed, if its files got there."""
        was_closed = False
        for _ in range(POLLS):
            try:
                state = self._ask(partial(self._sessions.get_session_status, session, self._token))
                if state.status.code == _OPEN and not was_closed:
                    self._ask(partial(self._sessions.close_batch_session, session, self._token))
                    was_closed = True
                    continue
            except KsefHttpError as error:
                if error.status_code != httpx.codes.BAD_REQUEST:
                    raise
                return SessionOutcome("Poprzednia wysyłka nie dotarła.")
            if state.status.code not in (_OPEN, _PROCESSING):
                pages = state.upo.pages if state.upo else []
                fetch = partial(self._sessions.get_session_upo, session, access_token=self._token)
                receipts = [self._ask(partial(fetch, page.reference_number)) for page in pages]
                return SessionOutcome(
                    clean(state.status.description), dict(self._verdicts(session)), receipts
                )
            self._pause(POLL_SECONDS)
        return None

    def _verdicts(self, session: str) -> Iterator[tuple[str, Verdict]]:
        ask = partial(self._sessions.get_session_invoices, session, page_size=_PAGE, access_token=self._token)
        page = self._ask(ask)
        while True:
            for each in page.invoices:
                status, more = each.status, each.status.extensions or {}
                said = clean(" ".join([f"{status.description} ({status.code}).", *(status.details or ())]))
                twin = more.get("originalSessionReferenceNumber"), more.get("originalKsefNumber")
                if status.code == _ACCEPTED:
                    yield str(each.invoice_hash), Verdict(each.ksef_number or "")
                elif status.code == _DUPLICATE and twin[0] and twin[1]:
                    yield str(each.invoice_hash), Verdict(rejection=said, twin=(twin[0], twin[1]))
                elif status.code > _ACCEPTED and status.code not in _NOT_ITS_FAULT:
                    yield str(each.invoice_hash), Verdict(rejection=said)
            if not page.continuation_token:
                return
            page = self._ask(partial(ask, continuation_token=page.continuation_token))

    def receipt_of(self, session: str, number: str) -> bytes | None:
        """None where it is somebody else's to see."""
        fetch = self._sessions.get_session_invoice_upo_by_ksef
        try:
            return self._ask(partial(fetch, session, number, access_token=self._token))
        except KsefHttpError as error:
            if error.status_code in (httpx.codes.BAD_REQUEST, httpx.codes.FORBIDDEN):
                return None
            raise


@contextmanager
def connected(
    environment: Environment, nip: str, secret: str | XadesKeyPair, tick: Callable[[], None]
) -> Iterator[Conversation]:
    try:
        with KsefClient(certificates.options(environment)) as client:
            service = Conversation(client, tick)
            service.sign_in(nip, secret)
            yield service
    except (httpx.HTTPError, TimeoutError):
        raise Refusal(_NO_REPLY) from None
    except KsefHttpError as error:
        if not error.status_code:  # the library's word for no reply
            raise Refusal(_NO_REPLY) from None
        if error.status_code in (httpx.codes.UNAUTHORIZED, httpx.codes.FORBIDDEN):
            raise Refusal("KSeF odmówił dostępu. Sprawdź uprawnienie do wystawiania faktur.") from None
        raise Refusal(f"KSeF odpowiedział błędem {error.status_code}. {_AGAIN}") from None
