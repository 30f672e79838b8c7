"""The conversation with KSeF, in plain values and Polish refusals."""

import ssl
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, TypeVar

import httpx
import truststore
from ksef_client import KsefClient
from ksef_client.exceptions import KsefHttpError, KsefRateLimitError
from ksef_client.models import FormCode
from ksef_client.services.workflows import AuthCoordinator, BatchSessionWorkflow, OnlineSessionWorkflow
from ksef_client.services.xades import XadesKeyPair
from ksef_client.utils.zip_utils import build_zip

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.text import clean
from zdroj.core.domain.dispatch.ksef import Environment
from zdroj.core.domain.office.parties import Party
from zdroj.core.exchange.ksef import certificates, refusals
from zdroj.core.exchange.ksef.sign_in import PatientAuth

T = TypeVar("T")
POLL_SECONDS, POLLS = 2.0, 60
_SIGN_IN_POLLS = 450
"""A certificate's issuer can take many minutes to vouch for it."""
_LONGEST_WAIT, _TRIES, _PAGE = 60, 5, 1000
_OPEN, _PROCESSING, _CLOSED, _ACCEPTED, _DUPLICATE = 100, 150, 170, 200, 440
_NOT_ITS_FAULT = (405, 435, 500, 550)
_FORM = FormCode(system_code="FA (3)", schema_version="1-0E", value="FA")
_NOT_READY = (httpx.codes.BAD_REQUEST, httpx.codes.NOT_FOUND)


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
                asked = refusals.asked_to_wait(limit)
                wait = POLL_SECONDS if asked is None else asked
                if wait > _LONGEST_WAIT:
                    break
                self._pause(wait)
        raise refusals.too_many_requests(wait)

    def sign_in(self, nip: str, secret: str | XadesKeyPair, unit: Party | None = None) -> None:
        patient: Any = PatientAuth(self._client, self._ask, lambda: self._pause(POLL_SECONDS))
        coordinator = AuthCoordinator(patient)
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
        context = certificates.context_of(nip, unit)
        try:
            signed = self._ask(
                partial(method, poll_interval_seconds=0, max_attempts=_SIGN_IN_POLLS, **context)
            )
        except TimeoutError:
            raise Refusal(f"KSeF wciąż sprawdza certyfikat albo token. {refusals.AGAIN}") from None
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

    def send_technical_correction(self, content: bytes, rejected: str, opened: Callable[[str], None]) -> str:
        """`rejected` is the hash of the file that it replaces. Only an interactive session takes one."""
        key = self._ask(partial(self._client.security.get_public_key_certificate, "SymmetricKeyEncryption"))
        workflow = OnlineSessionWorkflow(self._sessions)
        session = self._ask(
            partial(
                workflow.open_session,
                form_code=_FORM,
                public_certificate=key.certificate,
                public_key_id=key.public_key_id,
                access_token=self._token,
            )
        )
        opened(session.reference_number)
        self._ask(
            partial(session.send_invoice, content, offline_mode=True, hash_of_corrected_invoice=rejected)
        )
        return session.reference_number

    def outcome(self, session: str, *, interactive: bool = False) -> SessionOutcome | None:
        """None while KSeF is still at work. A session left open is closed, if its files got there."""
        close = self._sessions.close_online_session if interactive else self._sessions.close_batch_session
        was_closed = False
        for _ in range(POLLS):
            try:
                state = self._ask(partial(self._sessions.get_session_status, session, self._token))
                if state.status.code == _OPEN and not was_closed:
                    self._ask(partial(close, session, self._token))
                    was_closed = True
                    continue
            except KsefHttpError as error:
                if error.status_code != httpx.codes.BAD_REQUEST:
                    raise
                return SessionOutcome("Poprzednia wysyłka nie dotarła.")
            if state.status.code not in (_OPEN, _PROCESSING, _CLOSED):
                pages = state.upo.pages if state.upo else []
                fetch = partial(self._sessions.get_session_upo, session, access_token=self._token)
                receipts = [self._receipt(partial(fetch, page.reference_number)) for page in pages]
                said = clean(" ".join([state.status.description, *(state.status.details or ())]))
                return SessionOutcome(said, dict(self._verdicts(session)), list(filter(None, receipts)))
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

    def _receipt(self, fetch: Callable[[], bytes]) -> bytes | None:
        try:
            return self._ask(fetch)
        except KsefHttpError as error:
            if error.status_code in _NOT_READY:
                return b""
            if error.status_code == httpx.codes.FORBIDDEN:
                return None
            raise

    def receipt_of(self, session: str, number: str) -> bytes | None:
        """None where it is somebody else's to see; empty where it is ours, but not ready yet."""
        fetch = self._sessions.get_session_invoice_upo_by_ksef
        receipt = self._receipt(partial(fetch, session, number, access_token=self._token))
        return receipt if receipt != b"" or self._is_ours(session) else None

    def _is_ours(self, session: str) -> bool:
        """KSeF shows only the sessions of whoever has signed in."""
        try:
            self._ask(partial(self._sessions.get_session_status, session, self._token))
        except KsefHttpError as error:
            if error.status_code in (*_NOT_READY, httpx.codes.FORBIDDEN):
                return False
            raise
        return True


@contextmanager
def connected(
    environment: Environment,
    nip: str,
    secret: str | XadesKeyPair,
    tick: Callable[[], None],
    unit: Party | None = None,
) -> Iterator[Conversation]:
    # An office's firewall may sign KSeF's traffic anew, with an authority that only the system knows.
    trusted: Any = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    try:
        with KsefClient(replace(certificates.options(environment), verify_ssl=trusted)) as client:
            service = Conversation(client, tick)
            service.sign_in(nip, secret, unit)
            yield service
    except (httpx.HTTPError, TimeoutError) as error:
        raise refusals.without_reply(error) from None
    except KsefHttpError as error:
        raise refusals.for_reply(error) from None
