"""A stand-in for KSeF on loopback. It checks both sides against the Ministry's OpenAPI, and decrypts."""

import base64
import hashlib
import io
import json
import re
import threading
import zipfile
from contextlib import contextmanager
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs, urlsplit

import jsonschema
import xmlsec
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, padding, rsa
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from ksef_client.config import KsefClientOptions
from ksef_client.utils.ksef_number import is_valid_ksef_number
from lxml import etree

from tests.support.gmina import day
from zdroj.core.domain.dispatch.ksef import KsefSettings
from zdroj.core.domain.office.parties import Customer, Party
from zdroj.core.services.dispatch.ksef import settings
from zdroj.core.services.register import cards, register

TOKEN, NOW, NIP = "20261005-EC-ZMYSLONY|nip-1111111111|0123abcd", "2026-10-05T10:00:00+00:00", "1111111111"
OAEP = padding.OAEP(padding.MGF1(hashes.SHA256()), hashes.SHA256(), None)
PEM = serialization.Encoding.PEM


def digest(content):
    return base64.b64encode(hashlib.sha256(content).digest()).decode()


def ksef_number(index, on="2026-10-05"):
    stem = f"{NIP}-{on.replace('-', '')}-{index:012X}"
    return next(number for end in range(256) if is_valid_ksef_number(number := f"{stem}-{end:02X}"))


def upo(*documents, issuer="Ministerstwo Finansów"):
    """Each document is its number, its file and its KSeF number."""
    listed = "".join(
        f"<Dokument><NumerKSeFDokumentu>{given}</NumerKSeFDokumentu><NumerFaktury>{number}</NumerFaktury>"
        f"<SkrotDokumentu>{digest(content)}</SkrotDokumentu></Dokument>"
        for number, content, given in documents
    )
    return (
        '<Potwierdzenie xmlns="http://upo.schematy.mf.gov.pl/KSeF/v4-3">'
        f"<NazwaPodmiotuPrzyjmujacego>{issuer}</NazwaPodmiotuPrzyjmujacego>{listed}</Potwierdzenie>"
    ).encode()


def certificate_of(key, until=2040, since=2020, usage=None):
    """`usage` is "offline" or "sign-in", as KSeF's two types have it."""
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "Zmyślony")])
    days = datetime(since, 1, 1, tzinfo=UTC), datetime(until, 1, 1, tzinfo=UTC)
    made = x509.CertificateBuilder(name, name, key.public_key(), 0x01F20A5D352AE590, *days)
    if usage:
        made = made.add_extension(x509.KeyUsage(usage == "sign-in", usage == "offline", *[False] * 7), True)
    return made.sign(key, hashes.SHA256())


def certificate_files(folder, key=None, until=2040, **more):
    """As KSeF issues them; the password is "hasło"."""
    key = key or ec.generate_private_key(ec.SECP256R1())
    locked = serialization.BestAvailableEncryption("hasło".encode())
    (folder / "c.crt").write_bytes(certificate_of(key, until, **more).public_bytes(PEM))
    (folder / "c.key").write_bytes(key.private_bytes(PEM, serialization.PrivateFormat.PKCS8, locked))
    return folder / "c.crt", folder / "c.key"


def firm(gmina, name="Sklep „Pod Lipą”", nip="5265877635", **more):
    number = f"F{len(cards.register_rows(gmina.db, gmina.today)) + 1}"
    party = Party(name, "ul. Polna 5", "99-999", "Łąkowo", nip)
    return register.save_customer(gmina.db, Customer(number, party, **more))


def switch_on(gmina, since="2022-01-01", **more):
    settings.save_settings(gmina.db, KsefSettings(day(since), **more))


def error(code, description, *details):
    said = {"exceptionCode": code, "exceptionDescription": description, "details": list(details)}
    return 400, {"exception": {"exceptionDetailList": [said]}}


def _with_nulls(schema):
    """OpenAPI 3.0 says `nullable` where JSON Schema wants a type."""
    if isinstance(schema, list):
        return [_with_nulls(each) for each in schema]
    if not isinstance(schema, dict):
        return schema
    plain = {key: _with_nulls(value) for key, value in schema.items() if key != "exclusiveMinimum"}
    return {"anyOf": [plain, {"type": "null"}]} if schema.get("nullable") is True else plain


class Ksef:
    page_size, retry_after, today = 2, 0, "2026-10-05"
    auth_versions = ("old", "rev2")
    """What it answers at. Production has only the old one until rev2 comes, and only rev2 after June 2027."""
    slow_sign_in, unready_receipts = 0, 0
    """How many more times it answers "not yet"."""
    context = ("Nip", NIP)

    def __init__(self, shared):
        self.api = json.loads((shared / "schemas/ksef-api/open-api.json").read_text("utf-8"))
        self.components = _with_nulls(self.api["components"])
        self.schema = etree.XMLSchema(file=str(shared / "schemas/fa3/fa3.xsd"))
        self.key = rsa.generate_private_key(65537, 2048)
        self.sessions, self.accepted, self.received, self.requests, self.faults = {}, {}, [], [], []
        self.rejects, self.mishaps, self.is_signed_in = set(), {}, False
        """`mishaps` by operation, each once: 429, a reply, or "before" or "after" for a connection lost."""
        self.rejected_offline, self.technical = set(), []

    def _check(self, value, schema):
        jsonschema.Draft7Validator({**_with_nulls(schema), "components": self.components}).validate(value)

    def answer(self, method, url, headers, body):
        """None drops the connection."""
        path, query = url.path.removeprefix("/v2"), parse_qs(url.query)
        if path.startswith("/upload/"):
            name, described, given = "upload", None, [path.rpartition("/")[2]]
            assert "Authorization" not in headers
        elif path.startswith("/auth/rev2/"):  # newer than the description
            name, described, given = "auth_rev2", None, []
            assert (method, headers["Authorization"]) == ("get", "Bearer wait")
        else:
            template, given = next(
                (each, found.groups())
                for each in sorted(self.api["paths"], key=lambda each: each.count("{"))
                if method in self.api["paths"][each]
                if (found := re.fullmatch(re.sub(r"\{\w+\}", "([^/]+)", each), path))
            )
            described = self.api["paths"][template][method]
            name = "_".join(re.findall(r"[a-z]+", re.sub(r"\{\w+\}", "", template)))
            name = "session_status" if name == "sessions" else name
            assert set(query) <= {each["name"] for each in described.get("parameters", [])}
            if path.startswith("/sessions"):
                assert headers["Authorization"] == "Bearer access"
            if "requestBody" in described:
                kind = headers["Content-Type"].partition(";")[0]
                schema = described["requestBody"]["content"][kind]["schema"]
                if kind == "application/json":
                    self._check(body := json.loads(body), schema)
        self.requests.append(name)
        mishap = self.mishaps.pop(name, None)
        if mishap == 429:
            return 429, {"status": {"code": 429, "description": "Too Many Requests", "details": []}}
        if isinstance(mishap, tuple):
            return mishap
        if mishap == "before":
            return None
        self.body, self.page = body, int(headers.get("x-continuation-token", 0))
        code, reply = getattr(self, name)(*given)
        if described and code < 300 and isinstance(reply, dict | list):
            self._check(reply, described["responses"][str(code)]["content"]["application/json"]["schema"])
        return None if mishap == "after" else (code, reply)

    def security_public_key_certificates(self):
        der = certificate_of(self.key).public_bytes(serialization.Encoding.DER)
        ids = {"certificateId": digest(der), "publicKeyId": digest(der)}
        days = {"validFrom": "2020-01-01T00:00:00+00:00", "validTo": "2040-01-01T00:00:00+00:00"}
        usage = ["KsefTokenEncryption", "SymmetricKeyEncryption"]
        return 200, [{"certificate": base64.b64encode(der).decode(), "usage": usage, **ids, **days}]

    def auth_challenge(self):
        challenge = "20261005-CR-0123456789-0123456789-AB"
        return 200, {"challenge": challenge, "timestamp": NOW, "timestampMs": 17, "clientIp": "127.0.0.1"}

    def _began(self):
        return 202, {"referenceNumber": "A" * 36, "authenticationToken": {"token": "wait", "validUntil": NOW}}

    def auth_ksef_token(self):
        assert self.body["contextIdentifier"] == dict(zip(("type", "value"), self.context, strict=True))
        plain = self.key.decrypt(base64.b64decode(self.body["encryptedToken"]), OAEP)
        self.is_signed_in = plain == f"{TOKEN}|17".encode()
        return self._began()

    def auth_xades_signature(self):
        request, context = etree.fromstring(self.body), xmlsec.SignatureContext()
        xmlsec.tree.add_ids(request, ["Id"])
        der = base64.b64decode(request.findtext(".//{*}X509Certificate"))
        context.key = xmlsec.Key.from_memory(der, xmlsec.constants.KeyDataFormatCertDer)
        context.verify(request.find(".//{*}Signature"))
        self.is_signed_in = request.findtext(f".//{{*}}{self.context[0]}") == self.context[1]
        return self._began()

    def _sign_in_status(self):
        self.slow_sign_in -= 1
        code = 100 if self.slow_sign_in >= 0 else 200 if self.is_signed_in else 450
        method = {"category": "Token", "code": "token", "displayName": "Token"}
        status = {"code": code, "description": "Stan uwierzytelnienia"}
        return {"startDate": NOW, "status": status, "authenticationMethodInfo": method}

    def auth(self, _):
        if "old" not in self.auth_versions:
            return 410, {"title": "Gone", "status": 410, "detail": "Operacja wygasła."}
        return 200, self._sign_in_status() | {"authenticationMethod": "Token"}

    def auth_rev2(self):
        return (200, self._sign_in_status()) if "rev2" in self.auth_versions else (404, b"")

    def auth_token_redeem(self):
        return 200, {f"{name}Token": {"token": name, "validUntil": NOW} for name in ("access", "refresh")}

    def sessions_batch(self):
        reference = f"{len(self.sessions):036}"
        self.sessions[reference] = {
            "request": self.body,
            "part": None,
            "code": 100,
            "invoices": [],
            "upo": [],
        }
        upload = {
            "ordinalNumber": 1,
            "method": "PUT",
            "url": f"http://ksef.invalid/upload/{reference}",
            "headers": {},
        }
        return 201, {"referenceNumber": reference, "partUploadRequests": [upload]}

    def upload(self, reference):
        self.sessions[reference]["part"] = self.body
        return 201, b""

    def _decrypted(self, session, content):
        secret = session["request"]["encryption"]
        key = self.key.decrypt(base64.b64decode(secret["encryptedSymmetricKey"]), OAEP)
        cipher = Cipher(algorithms.AES256(key), modes.CBC(base64.b64decode(secret["initializationVector"])))
        padded = cipher.decryptor().update(content)
        return padded[: -padded[-1]]

    def sessions_online(self):
        reference = f"{len(self.sessions):036}"
        self.sessions[reference] = {"request": self.body, "code": 100, "invoices": [], "upo": []}
        return 201, {"referenceNumber": reference, "validUntil": NOW}

    def sessions_online_invoices(self, reference):
        content = self._decrypted(
            self.sessions[reference], base64.b64decode(self.body["encryptedInvoiceContent"])
        )
        assert (self.body["invoiceHash"], self.body["offlineMode"]) == (digest(content), True)
        assert self.body["hashOfCorrectedInvoice"] in self.rejected_offline
        self.technical.append(content)
        self.take(reference, content)
        return 202, {"referenceNumber": "F" * 36}

    def sessions_online_close(self, reference):
        assert "part" not in self.sessions[reference]
        self.sessions[reference]["code"] = 170
        return 204, b""

    def sessions_batch_close(self, reference):
        session = self.sessions[reference]
        if session["part"] is None or session["code"] != 100:
            return 400, {"exception": {"exceptionDetailList": [{"exceptionCode": 21205}]}}
        declared, archive = session["request"]["batchFile"], self._decrypted(session, session["part"])
        assert (declared["fileHash"], declared["fileParts"][0]["fileHash"]) == (
            digest(archive),
            digest(session["part"]),
        )
        with zipfile.ZipFile(io.BytesIO(archive)) as files:
            for name in files.namelist():
                self.take(reference, files.read(name))
        session["code"] = 150
        return 204, b""

    def take(self, reference, content):
        session = self.sessions.setdefault(reference, {"invoices": [], "upo": []})
        self.schema.assertValid(document := etree.fromstring(content))
        self.received.append(number := document.findtext(".//{*}P_2"))
        listed = {
            "ordinalNumber": len(session["invoices"]) + 1,
            "referenceNumber": "F" * 36,
            "invoicingDate": NOW,
        }
        if first := self.accepted.get(number):
            origin = {"originalSessionReferenceNumber": first[0], "originalKsefNumber": first[1]}
            status = {"code": 440, "description": "Duplikat faktury", "extensions": origin}
        elif number in self.rejects:
            status = {"code": 450, "description": "Błąd semantyki", "details": ["Zły nabywca."]}
            if session["request"].get("offlineMode"):
                self.rejected_offline.add(digest(content))
        else:
            listed["ksefNumber"] = given = ksef_number(len(self.accepted) + 1, self.today)
            self.accepted[number], status = (reference, given), {"code": 200, "description": "Sukces"}
            session["upo"].append((number, content, given))
        session["invoices"].append(listed | {"invoiceHash": digest(content), "status": status})

    def session_status(self, reference):
        session = self.sessions[reference]
        if "request" not in session:  # somebody else's
            return error(21173, "Brak sesji o wskazanym numerze referencyjnym.")
        reply = {
            "status": {"code": session["code"], "description": "Stan"},
            "dateCreated": NOW,
            "dateUpdated": NOW,
        }
        if session["code"] == 200:
            link = {"downloadUrl": "http://ksef.invalid/upo", "downloadUrlExpirationDate": NOW}
            reply["upo"] = {"pages": [{"referenceNumber": "U" * 36, **link}]}
        elif session["code"] in (150, 170):
            session["code"] = 200 if session["upo"] else 445
        return 200, reply

    def sessions_invoices(self, reference):
        invoices, end = self.sessions[reference]["invoices"], self.page + self.page_size
        return 200, {
            "invoices": invoices[self.page : end],
            "continuationToken": str(end) if invoices[end:] else None,
        }

    def _receipt(self, documents):
        self.unready_receipts -= 1
        return error(21178, "Nie znaleziono UPO.") if self.unready_receipts >= 0 else (200, upo(*documents))

    def sessions_upo(self, reference, _):
        return self._receipt(self.sessions[reference]["upo"])

    def sessions_invoices_ksef_upo(self, reference, number):
        return self._receipt([each for each in self.sessions[reference]["upo"] if each[2] == number])


@contextmanager
def standing_in(shared, monkeypatch):
    """The server is also the client's proxy: the library uploads to no loopback address by name."""
    from zdroj.core.exchange.ksef import certificates, service

    ksef = Ksef(shared)

    class Handler(BaseHTTPRequestHandler):
        def handle_any(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            try:
                answer = ksef.answer(self.command.lower(), urlsplit(self.path), self.headers, body)
            except Exception as fault:
                ksef.faults.append(fault)
                answer = 500, b""
            if answer:
                code, reply = answer
                is_json = not isinstance(reply, bytes)
                content = json.dumps(reply).encode() if is_json else reply
                self.send_response(code)
                self.send_header("Content-Type", "application/json" if is_json else "application/xml")
                self.send_header("Content-Length", str(len(content)))
                self.send_header("Retry-After", str(ksef.retry_after))
                self.end_headers()
                self.wfile.write(content)

        do_GET = do_POST = do_PUT = handle_any

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        options = KsefClientOptions(
            "http://ksef.invalid",
            base_qr_url="https://qr.ksef.mf.gov.pl",
            proxy=f"http://127.0.0.1:{server.server_port}",
            strict_presigned_url_validation=False,
        )
        monkeypatch.setattr(certificates, "options", lambda _: options)
        monkeypatch.setattr(service, "POLL_SECONDS", 0.01)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield ksef
        server.shutdown()
    assert not ksef.faults
