from decimal import Decimal as D

import pytest

from tests.support.clerk import Key
from tests.support.gmina import day
from tests.support.pdf import page_texts, qr_codes, text_of
from tests.support.statements import entry, statement
from zdroj.core.services.receivables import payments


@pytest.fixture
def clerk(gmina, at_desk):
    """On 10 December 2025. Four people owe 583.02, 100, 200 and 300, due on 24 October."""
    for name, gross in (("Łucja Kępa", "583.02"), ("Jan Żak", 100), ("Ewa Bąk", 200), ("Piotr Lis", 300)):
        gmina.charge(gmina.customer(name), gross, "2025-10-03")
    return at_desk(gmina.path, "2025-12-10")


def balances(gmina):
    return [gmina.owes(customer, "2025-12-10")[0] for customer in (1, 2, 3, 4)]


def test_from_a_statement_to_matched_payments_to_a_printed_demand(clerk, gmina, tmp_path):
    transfers = [
        (100, "wod 2 2025", "JAN ŻAK"),
        (50, "woda", "EWA BĄK"),
        (70, "podatek", "X"),
        (400, "za dwoje", "Y"),
        (50, "?", "Z"),
    ]
    entries = [entry(amount, title, "251020", payer, "") for amount, title, payer in transfers]
    (tmp_path / "w.sta").write_text(statement(*entries, entry(3, mark="D")), "cp852")
    clerk.go("Wpłaty")
    clerk.click("Wczytaj wyciąg")
    clerk.name_file(tmp_path / "w.sta")
    assert "Do wczytania: 5 wierszy. Pominięte (obciążenia albo już wczytane): 1." in clerk.sees()
    clerk.photograph("bank-import")
    clerk.click("Wczytaj")
    assert "Do wyjaśnienia: 4" in clerk.sees()
    assert clerk.rows("Podpowiedzi")[0][:2] == ["1", "Ewa Bąk"]
    clerk.photograph("bank-waiting")
    clerk.press(Key.Key_Return)
    clerk.press(Key.Key_Delete)
    clerk.press(Key.Key_P)
    clerk.keys("piotr lis\n300\newa\n\n")
    clerk.photograph("bank-split")
    clerk.click("Zaksięguj")
    clerk.press(Key.Key_I)
    clerk.keys("ewa bak\n")
    assert "Do wyjaśnienia: 0" in clerk.sees()
    assert balances(gmina) == ["583.02", "0.00", "0.00", "0.00"]

    clerk.go("Zaległości")
    assert clerk.rows("Zaległości")[0][1:6] == [
        "Łucja Kępa",
        "Świerkowo 3, 99-999 Świerkowo",
        "583,02",
        "",
        "583,02",
    ]
    clerk.photograph("arrears")
    clerk.menu("Napisz pisma", "Wezwanie")
    clerk.click("Dalej", "Przygotuj 1 pismo")
    clerk.photograph("demand")
    clerk.click("Zapisz PDF")
    clerk.name_file(tmp_path / "wezwania.pdf")
    (page,) = page_texts(tmp_path / "wezwania.pdf")
    assert "WOD/1/2025 24.10.2025 583,02 7,34" in page
    assert qr_codes(tmp_path / "wezwania.pdf")[0].split("|")[3] == "059036"
    clerk.click("Lista nadawcza", "Zapisz PDF")
    clerk.name_file(tmp_path / "poczta.pdf")
    assert "1 Łucja Kępa Świerkowo 3, 99-999 Świerkowo WZ/1/2025" in text_of(tmp_path / "poczta.pdf")
    clerk.click("Zamknij", "Zamknij")
    assert clerk.rows("Zaległości")[0][-1] == "wezwanie 10.12.2025"
    clerk.tab("Wysłane")
    clerk.click("Data doręczenia")
    clerk.keys("10122025\n")
    assert clerk.rows("Pisma")[0][-1] == "doręczono 10.12.2025"


def test_a_payment_at_the_desk_its_receipt_and_the_days_report(clerk, gmina, tmp_path):
    clerk.go("Wpłaty")
    clerk.tab("Kasa")
    clerk.fill({"Kto płaci": "kepa\n"})
    assert clerk.field("Kwota").text() == "590,36"
    clerk.photograph("payment")
    clerk.keys("600\n")
    clerk.photograph("receipt")
    clerk.click("Zapisz PDF")
    clerk.name_file(tmp_path / "kp.pdf")
    text = text_of(tmp_path / "kp.pdf")
    assert "Pokwitowanie wpłaty KP/1/2025" in text
    assert "WOD/1/2025 583,02 Odsetki: WOD/1/2025 7,34 Nadpłata 9,64 Razem 600,00" in text
    clerk.click("Zamknij", "Lista od inkasenta")
    clerk.keys("00002\n50\n00003\n60\n")
    clerk.fill({"Inkasent": "Adam Nowak", "Suma z kwitariusza": "111"})
    clerk.click("Zapisz wszystkie")
    assert "Wpłaty dają 110,00 zł, a w kwitariuszu jest 111,00 zł." in clerk.sees()
    clerk.fill({"Suma z kwitariusza": "110"})
    clerk.click("Zapisz wszystkie")
    clerk.click_cell("Wpłaty w kasie", "Jan Żak")
    clerk.click("Storno", "Wystornuj")
    clerk.photograph("cash-desk")
    clerk.click("Zestawienie", "Zapisz PDF")
    clerk.name_file(tmp_path / "kasa.pdf")
    assert "gotówka 600,00 0,00 600,00 u inkasenta 60,00 0,00 60,00" in text_of(tmp_path / "kasa.pdf")
    assert balances(gmina) == ["-9.64", "100.00", "140.00", "300.00"]


def test_an_account_on_a_past_day_a_write_off_and_instalments(clerk, gmina):
    clerk.search("kepa")
    assert "do zapłaty 583,02 zł i odsetki 7,34 zł" in clerk.sees()
    clerk.photograph("card")
    clerk.click("Konto")
    clerk.menu("Inne zapisy", "Umorzenie")
    clerk.fill({"Należność": "83,02", "Odsetki": "7,34", "Podstawa": "Decyzja 5/2025"})
    clerk.click("Umórz")
    assert "Po terminie 500,00 zł |" in clerk.sees()
    clerk.photograph("account")
    clerk.menu("Napisz pismo", "Raty")
    clerk.keys("5\n")
    clerk.photograph("plan")
    clerk.click("Zamknij")
    clerk.fill({"Stan na dzień": "24.10.2025"})
    assert "Przed terminem 583,02 zł |" in clerk.sees()
    clerk.click("Zamknij")
    clerk.go("Start")
    assert "Zaległości u 3 odbiorców: 600,00 zł." in clerk.sees()


def test_the_table_of_rates_is_extended_and_small_arrears_are_left_alone(clerk):
    payments.pay(clerk.window.desk.db, 2, D(10), day("2025-10-24"))
    clerk.go("Ustawienia")
    clerk.tab("Odsetki")
    assert "jest z 05.03.2026" in clerk.sees()
    clerk.click("Dodaj")
    clerk.keys("01.06.2026\t3,5\n")
    clerk.click("Tak, ta data", "Zapisz")
    assert clerk.rows("Stopy")[0] == ["01.06.2026", "3,50", "9,00"]
    clerk.click("Zasady odsetek")
    clerk.keys("\t\t101\n")
    assert "najwyżej 100,00 zł" in clerk.sees()
    clerk.keys("100\n")
    clerk.go("Zaległości")
    # 90 zł for 12, 28 and 7 days at 10, 9.75 and 9.5%.
    assert clerk.rows("Zaległości")[3][-2:] == ["1,13", "drobna, bez wezwań"]
    clerk.menu("Napisz pisma", "Wezwanie")
    clerk.click("Dalej")
    assert "Przygotuj 3 pisma" in clerk.sees()


def test_a_last_slip_with_a_bad_amount_holds_the_whole_list(clerk, gmina):
    clerk.go("Wpłaty")
    clerk.tab("Kasa")
    clerk.click("Lista od inkasenta")
    clerk.keys("00002\n50\n00003\n0")
    clerk.click("Zapisz wszystkie")
    assert "Kwota nie może być zerowa." in clerk.sees()
    assert balances(gmina) == ["583.02", "100.00", "200.00", "300.00"]
    clerk.fill({"Kwota": "60"})
    clerk.click("Zapisz wszystkie")
    assert "Wpisz imię i nazwisko inkasenta." in clerk.sees()
    clerk.fill({"Inkasent": "Adam Nowak"})
    clerk.click("Zapisz wszystkie")
    assert balances(gmina) == ["583.02", "50.00", "140.00", "300.00"]
