"""A real SMTP server on loopback, with a certificate that only the test trusts."""

import email.policy
import socket
import ssl
from contextlib import contextmanager

import trustme
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from zdroj.core.domain.dispatch.mail import MailServer

PASSWORD = "tajne-hasło-poczty"


class Inbox:
    """Refuses zly@…, and drops the connection on a message to zerwij@…."""

    def __init__(self):
        self.messages = []

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address.startswith("zly@"):
            return "550 No such user"
        if address.startswith("pozniej@"):
            return "451 Greylisted"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        if envelope.rcpt_tos[0].startswith("zerwij@"):
            server.transport.abort()
        else:
            self.messages.append(
                (envelope.rcpt_tos, email.message_from_bytes(envelope.content, policy=email.policy.default))
            )
        return "250 OK"


@contextmanager
def mail_server(folder, monkeypatch):
    authority, context, inbox = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), Inbox()
    authority.issue_cert("127.0.0.1").configure_cert(context)
    authority.cert_pem.write_to_path(folder / "ca.pem")
    monkeypatch.setenv("SSL_CERT_FILE", str(folder / "ca.pem"))
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]

    def authenticate(server, session, envelope, mechanism, given):
        if given.login == b"bez-hasel":
            return AuthResult(
                success=False, handled=False, message="535 5.7.139 basic authentication is disabled"
            )
        return AuthResult(success=given.password == PASSWORD.encode(), handled=False)

    strict = {"require_starttls": True, "auth_required": True, "authenticator": authenticate}
    controller = Controller(inbox, "127.0.0.1", port, tls_context=context, **strict)
    controller.start()
    inbox.server = MailServer("127.0.0.1", port, "woda@gmina.example", "woda")
    yield inbox
    controller.stop()
