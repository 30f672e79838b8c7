"""Setting up KSeF and the mail server."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QPushButton

from zdroj.core.domain.common import polish
from zdroj.core.domain.dispatch.ksef import Environment, Outage
from zdroj.core.domain.dispatch.mail import MailServer
from zdroj.core.services.dispatch import mail
from zdroj.core.services.dispatch.ksef import settings
from zdroj.core.services.dispatch.ksef.settings import Credential
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import (
    CheckField,
    ChoiceField,
    DateField,
    DeadlineField,
    NumberField,
    PathField,
    RadioField,
    SecretField,
    TextField,
)
from zdroj.gui.common.forms import FormDialog
from zdroj.gui.common.parts import span_fields
from zdroj.gui.common.screen import Screen
from zdroj.gui.common.widgets import STRETCH, Choice, button, card, label, menu_button

_IN_KEYRING = "Trafi do systemowego magazynu haseł na tym komputerze. Nie ma go w bazie ani w kopiach."
_EFFECTS = {
    Outage.UNAVAILABILITY: "wyślesz w następnym dniu roboczym po niej",
    Outage.FAILURE: "wyślesz w 7 dni roboczych, a fakturę wolno wydać z kodami",
    Outage.TOTAL_FAILURE: "faktury wydajesz na papierze i nie dosyłasz",
}


def edit_ksef(desk: Desk) -> None:
    known = settings.get_settings(desk.db)
    dialog = FormDialog(desk, "KSeF", "Obejmie faktury i korekty dla nabywców z NIP wystawione od tego dnia.")
    is_on = dialog.add("is_on", "", CheckField("Wystawiaj faktury w KSeF", True))
    since = dialog.add("since", "Od dnia", DateField(known.since or desk.today))
    where = ChoiceField([(each.label, each) for each in Environment], known.environment)
    dialog.add("environment", "Środowisko", where)
    dialog.form.text("Do środowiska testowego wolno wysyłać tylko zmyślone dane.")

    def prepare() -> Callable[[], None]:
        chosen = replace(known, since=since.value() if is_on.value() else None, environment=where.value())
        return partial(settings.save_settings, desk.db, chosen)

    dialog.submit("Zapisz", prepare)


def edit_mail(desk: Desk) -> None:
    known = mail.get_server(desk.db) or MailServer("", 587, "")
    dialog = FormDialog(desk, "Serwer poczty", "Te dane poda informatyk albo dostawca poczty urzędu.")
    host = dialog.add("host", "Serwer SMTP", TextField(known.host))
    port = dialog.add("port", "Port", NumberField(known.port, 0))
    ways = [("STARTTLS (zwykle port 587)", True), ("TLS (zwykle port 465)", False)]
    starttls = dialog.add("starttls", "Szyfrowanie", ChoiceField(ways, known.starttls))
    sender = dialog.add("sender", "Adres nadawcy", TextField(known.sender))
    user = dialog.add("user", "Użytkownik", TextField(known.user))
    password = dialog.add("password", "Hasło", SecretField("bez zmian" if known.user else ""))
    dialog.form.text(_IN_KEYRING)

    def prepare() -> Callable[[], None]:
        server = MailServer(host.value(), int(port.value()), sender.value(), user.value(), starttls.value())
        return partial(mail.save_server, desk.db, server, password.value())

    dialog.submit("Zapisz", prepare)


class DispatchTab(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._texts = [label() for _ in range(4)]
        ksef, sign_in, offline, post = self._texts
        switch_off = partial(
            desk.change_if_sure, "Wyłączyć pocztę? Czekające faktury wrócą do wydruku.", "Wyłącz"
        )
        self.lay_out_tab(
            card(
                "KSeF",
                ksef,
                menu_button("Awarie", self._outages),
                button("Ustaw KSeF…", partial(edit_ksef, desk)),
            ),
            card(
                "Logowanie do KSeF",
                sign_in,
                button("Wpisz token…", self._token),
                *self._credential_buttons(Credential.SIGN_IN, "Wczytaj certyfikat…"),
            ),
            card(
                "Certyfikat offline",
                offline,
                *self._credential_buttons(Credential.OFFLINE, "Wczytaj offline…"),
            ),
            card(
                "Poczta elektroniczna",
                post,
                button("Ustaw serwer…", partial(edit_mail, desk)),
                button("Wyłącz…", lambda: switch_off(partial(mail.switch_off, desk.db, desk.today))),
            ),
            STRETCH,
        )

    def _credential_buttons(self, credential: Credential, verb: str) -> list[QPushButton]:
        work = partial(settings.forget, self.desk.db, credential)
        forget = partial(self.desk.change_if_sure, "Usunąć go z tego komputera?", "Usuń", work)
        return [button(verb, partial(self._certificate, credential)), button("Usuń…", forget)]

    def refresh(self) -> None:
        db = self.desk.db
        known, kinds, server = settings.get_settings(db), settings.kinds(db), mail.get_server(db)
        until = {
            key: f", {'stracił ważność' if day < self.desk.today else 'ważny do'} {polish.day(day)}"
            if day
            else ""
            for key, day in settings.last_days(db).items()
        }
        texts = [
            f"Od {polish.day(known.since)}, środowisko {known.environment.label}."
            if known.since
            else "Wyłączony.",
            f"Zapisany {kinds[Credential.SIGN_IN]}{until[Credential.SIGN_IN]}."
            if kinds[Credential.SIGN_IN]
            else "Brak. Faktury można przenosić w plikach.",
            f"Zapisany{until[Credential.OFFLINE]}."
            if kinds[Credential.OFFLINE]
            else "Brak. Potrzebny, by wydać fakturę podczas ogłoszonej awarii KSeF.",
            f"{server.sender} przez {server.host}" if server else "Wyłączona.",
        ]
        for shown, text in zip(self._texts, texts, strict=True):
            shown.setText(text)

    def _token(self) -> None:
        dialog = FormDialog(self.desk, "Token KSeF", _IN_KEYRING)
        token = dialog.add("token", "Token", SecretField())
        last_day = dialog.add("last_day", "Ważny do", DeadlineField())
        last_day.setPlaceholderText("jeśli podano")
        dialog.submit(
            "Zapisz", lambda: partial(settings.save_token, self.desk.db, token.value(), last_day.optional())
        )

    def _certificate(self, credential: Credential) -> None:
        desk, dialog = self.desk, FormDialog(self.desk, "Certyfikat KSeF", _IN_KEYRING)
        kinds = "Certyfikat (*.crt *.cer *.pem *.p12 *.pfx)"
        certificate = dialog.add("certificate", "Plik certyfikatu", PathField(kinds=kinds))
        key = dialog.add("key", "Plik klucza", PathField(kinds="Klucz (*.key *.pem)"))
        key.setPlaceholderText("niepotrzebny przy pliku .p12 albo .pfx")
        password = dialog.add("password", "Hasło", SecretField())

        def prepare() -> Callable[[], None]:
            paths = certificate.value(), key.optional()
            return partial(
                settings.save_certificate, desk.db, credential, paths, password.value(), desk.today
            )

        dialog.submit("Zapisz", prepare)

    def _outages(self) -> list[Choice]:
        known, choices = settings.get_settings(self.desk.db), list[Choice]()
        for kind in Outage:
            for outage in known.spans_of(kind):
                without = known.with_spans(kind, (each for each in known.spans_of(kind) if each != outage))
                work = partial(settings.save_settings, self.desk.db, without)
                name = f"Usuń: {kind.label} {polish.days(outage)}"
                choices.append((name, partial(self.desk.change, "Zapisywanie", work)))
        return [("Dodaj ogłoszoną awarię…", self._add_outage), *choices]

    def _add_outage(self) -> None:
        about = (
            "Tylko ogłoszona przez Ministerstwo Finansów. Jeśli trwa, wpisz dzisiejszy dzień jako ostatni."
        )
        dialog, known = FormDialog(self.desk, "Awaria KSeF", about, 680), settings.get_settings(self.desk.db)
        days = span_fields(dialog.form)
        kinds = [(f"{each.label.capitalize()}: {_EFFECTS[each]}", each) for each in Outage]
        kind = dialog.add("kind", "", RadioField(kinds, Outage.FAILURE))

        def prepare() -> Callable[[], None]:
            chosen = known.with_spans(kind.value(), (*known.spans_of(kind.value()), days()))
            return partial(settings.save_settings, self.desk.db, chosen)

        dialog.submit("Zapisz", prepare)
