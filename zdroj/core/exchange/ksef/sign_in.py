"""Asking how a sign-in went. KSeF withdraws the library's way of asking after 15 June 2027."""

import json
from collections.abc import Callable
from typing import Any, NamedTuple

import httpx
from ksef_client import KsefClient
from ksef_client.exceptions import KsefHttpError
from ksef_client.models import StatusInfo

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.text import clean
from zdroj.core.exchange.ksef.refusals import AGAIN

_IN_PROGRESS, _DONE, _ITS_OWN_FAULT = 100, 200, 500
_NO_SUCH_ADDRESS = (httpx.codes.BAD_REQUEST, httpx.codes.NOT_FOUND, httpx.codes.METHOD_NOT_ALLOWED)


class _Reply(NamedTuple):
    status: StatusInfo


class PatientAuth:
    """Stands in for the library's `client.auth`."""

    def __init__(
        self, client: KsefClient, ask: Callable[[Callable[[], Any]], Any], wait: Callable[[], None]
    ) -> None:
        self._client, self._ask, self._wait, self._path = client, ask, wait, "/auth/rev2"

    def __getattr__(self, name: str) -> Any:
        return getattr(self._client.auth, name)

    def _status(self, reference: str, token: str) -> StatusInfo:
        try:
            reply = self._client.http_client.request("GET", f"{self._path}/{reference}", access_token=token)
        except KsefHttpError as error:
            if error.status_code not in _NO_SUCH_ADDRESS or self._path == "/auth":
                raise
            self._path = "/auth"  # this environment hasn't got the new one yet
            return self._status(reference, token)
        status = json.loads(reply.content)["status"]
        return StatusInfo(status["code"], status["description"], status.get("details"))

    def get_auth_status(self, reference_number: str, authentication_token: str) -> _Reply:
        status: StatusInfo = self._ask(lambda: self._status(reference_number, authentication_token))
        if status.code == _IN_PROGRESS:
            self._wait()
        elif status.code != _DONE:
            said = clean(" ".join([f"{status.description} ({status.code}).", *(status.details or ())]))
            if status.code >= _ITS_OWN_FAULT:
                raise Refusal(f"Logowanie do KSeF się nie powiodło: {said} {AGAIN}")
            raise Refusal(f"KSeF nie przyjął tokenu albo certyfikatu: {said}")
        return _Reply(status)
