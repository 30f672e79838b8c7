from tests.support.ksef import TOKEN, firm, ksef_number, standing_in, upo
from tests.support.pdf import text_of
from tests.support.smtp import PASSWORD, mail_server


def test_from_switching_ksef_on_to_printed_copies(gmina, at_desk, tmp_path, shared, monkeypatch):
    for at in range(3):
        gmina.point(firm(gmina, f"Sklep {at}"), flat=5)
    gmina.run()
    clerk = at_desk(gmina.path, "2022-10-03")
    clerk.go("KSeF i e-mail")
    clerk.click("Włącz", "Zapisz")
    clerk.click("Zapisz pliki XML")
    clerk.name_file(tmp_path)
    (tmp_path / "upo.xml").write_bytes(
        upo(("WOD/1/2022", (tmp_path / "WOD_1_2022.xml").read_bytes(), ksef_number(91)))
    )
    clerk.click("Wczytaj UPO")
    clerk.name_file(tmp_path / "upo.xml")
    clerk.click_cell("Dokumenty dla KSeF", "WOD/2/2022")
    clerk.menu("Zaznaczony dokument", "Wpisz numer")
    typed = ksef_number(92, "2022-10-03")
    clerk.keys(typed[:29] + "F" + typed[30:] + "\n")
    assert "literówka" in clerk.sees()
    clerk.fill({"Numer KSeF": typed + "\n"})
    assert [row[4:6] for row in clerk.rows("Dokumenty")] == [
        ["04.10.2022", "zapisana do pliku"],
        *[["", "przyjęta"]] * 2,
    ]
    clerk.photograph("ksef")
    clerk.go("Start")
    assert "Dokumenty bez numeru KSeF: 1, termin: 04.10.2022." in clerk.sees()
    clerk.click("Drukuj faktury", "Zapisz PDF")
    clerk.name_file(tmp_path / "f.pdf")
    assert "nie wolno wydać, dopóki nie dostaną numeru KSeF: WOD/3/2022" in clerk.sees()
    assert typed in text_of(tmp_path / "f.pdf")
    clerk.click("OK")
    clerk.go("Ustawienia")
    clerk.tab("KSeF")
    clerk.click("Wpisz token")
    clerk.keys(TOKEN + "\n")
    clerk.photograph("ksef-settings")
    clerk.go("KSeF i e-mail")
    with standing_in(shared, monkeypatch) as ksef:
        clerk.click("Wyślij do KSeF")
    assert (ksef.received, {row[5] for row in clerk.rows("Dokumenty")}) == (["WOD/3/2022"], {"przyjęta"})


def test_setting_up_mail_and_sending(gmina, at_desk, tmp_path, monkeypatch):
    customer = gmina.customer(email="a@dom.example")
    clerk = at_desk(gmina.path, "2022-10-03")
    clerk.search("krol")
    clerk.click("Dane odbiorcy", "Zgoda na faktury", "Zapisz")
    clerk.go("KSeF i e-mail")
    clerk.tab("E-mail")
    clerk.click("Ustaw")
    with mail_server(tmp_path, monkeypatch) as inbox:
        server = {"Serwer": "127.0.0.1", "Port": str(inbox.server.port), "Adres": "woda@gmina.example"}
        clerk.fill({**server, "Użytkownik": "woda", "Hasło": PASSWORD + "\n"})
        gmina.charge(customer, 10, "2022-10-03")
        clerk.click("Wyślij wiadomości")
    assert (len(inbox.messages), clerk.rows("Wiadomości")[0][2:4]) == (1, ["a@dom.example", "wysłana"])
