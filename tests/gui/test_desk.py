"""The card's guided actions. A m³ of water and sewage is 20.85 zł net."""

from decimal import Decimal as D

import pytest

from tests.support.gmina import day, lines, totals
from tests.support.pdf import text_of
from zdroj.core.services.register import cards


@pytest.fixture
def clerk(gmina, at_desk):
    """On 15 November, at the card of a customer billed up to 120."""
    gmina.point(gmina.customer("Łucja Kępa"), G1=100)
    gmina.read("2022-09-30", G1=120)
    gmina.run()
    clerk = at_desk(gmina.path, "2022-11-15")
    clerk.search("lucja kepa")
    return clerk


def test_the_card_shows_points_readings_invoices_and_use(clerk):
    assert "Łucja Kępa" in clerk.sees()
    assert [row[:3] for row in clerk.rows("Odczyty")] == [
        ["30.09.2022", "120", "20"],
        ["30.06.2022", "100", ""],
    ]
    assert clerk.rows("Faktury") == [
        ["WOD/1/2022", "III kwartał 2022", "24.10.2022", "450,36", "po terminie"]
    ]
    assert "20" in clerk.field("Wykres zużycia").accessibleDescription()
    clerk.click("Skąd ta kwota?")
    assert "120 − 100 = 20 m³" in clerk.sees()


def test_a_meter_exchange(clerk, gmina):
    clerk.menu("Wodomierz", "Wymień G1")
    clerk.fill({"Stan starego": "119", "Nr nowego": "G2", "Stan początkowy": "1", "Legalizacja": "2027"})
    clerk.click("Wymień")
    assert "niższy niż poprzedni (120 z 30.09.2022)" in clerk.sees()
    clerk.photograph("exchange-refused")
    clerk.keys("127\n")
    assert clerk.rows("Wodomierze") == [
        ["G2", "główny", "15.11.2022", "", "31.12.2027"],
        ["G1", "główny", "30.06.2022", "15.11.2022", ""],
    ]
    gmina.read("2022-12-31", G2=4)
    assert gmina.bill("2022-Q4").total.net == D("208.50")


def test_a_change_of_owner(clerk, gmina):
    clerk.menu("Umowa", "Zmiana właściciela")
    clerk.fill({"Stan wodomierza G1": "130", "Nazwisko": "Jan Nowy"})
    before = gmina.dump()
    clerk.click("Dalej")
    assert clerk.rows("Dokumenty") == [["Faktura", "Łucja Kępa", "208,50", "16,68", "225,18"]]
    assert gmina.dump() == before
    clerk.photograph("review")
    clerk.click("Wystaw")
    assert clerk.front.windowTitle() == "Faktura nr WOD/2/2022"
    clerk.click("Zamknij")
    assert "Umowa zakończona 15.11.2022" in clerk.sees()
    clerk.menu("Umowa", "Karta następnego")
    assert "Jan Nowy" in clerk.sees()
    assert clerk.rows("Faktury") == []
    gmina.read("2022-12-31", G1=132)
    invoice = gmina.bill("2022-Q4")
    assert (invoice.buyer.party.name, invoice.total.net) == ("Jan Nowy", D("41.70"))


def test_a_correction_of_a_reading_and_its_printout(clerk, tmp_path):
    clerk.menu("Koryguj", "Korekta odczytu")
    clerk.keys("112\n")
    assert "Zostaje do zapłaty: 270,22 zł" in clerk.sees()
    clerk.click("Wystaw")
    clerk.photograph("correction")
    clerk.click("Zapisz PDF…")
    clerk.name_file(tmp_path / "korekta.pdf")
    assert "Faktura korygująca nr WODK/1/2022" in text_of(tmp_path / "korekta.pdf")
    assert [row[3] for row in clerk.rows("Faktury")] == ["-180,14", "450,36"]
    assert clerk.rows("Odczyty")[0][1] == "112"


@pytest.mark.parametrize(
    ("kind", "typed", "gross"),
    [
        ("Korekta ilości", {"Ścieki": "8"}, "-195.57"),
        ("Korekta grupy", {"Grupa: woda": "W2", "Grupa: ścieki": "K2"}, "2.81"),
        ("Korekta danych", {"Nazwisko": "Łucja Kępa-Nowak"}, "0.00"),
        ("Korekta do zera", {}, "-450.36"),
    ],
)
def test_the_other_corrections(clerk, gmina, kind, typed, gross):
    clerk.menu("Koryguj", kind)
    clerk.fill(typed)
    clerk.click("Dalej", "Wystaw")
    assert totals(gmina.documents()[1])[2] == gross


def test_going_back_from_the_review_issues_nothing(clerk, gmina):
    before = gmina.dump()
    clerk.menu("Koryguj", "Korekta do zera")
    clerk.click("Dalej", "Wróć", "Anuluj")
    assert gmina.dump() == before


def test_a_run_at_a_wrong_price_is_mended_from_the_window(clerk, gmina):
    clerk.go("Ustawienia")
    clerk.click("Popraw ceny")
    clerk.click_cell("Ceny w taryfie", "W1", column=7)
    clerk.keys("5,67\t")
    before = gmina.dump()
    clerk.click("Wprowadź", "Zapisz")
    assert "woda W1 od 01.07.2022 z 5,76 zł na 5,67 zł" in clerk.sees()
    assert "Skoryguj cały okres" in clerk.sees()
    assert gmina.dump() == before
    clerk.click("Mimo to zapisz")
    clerk.fill({"Okres": "III kwartał 2022"})
    clerk.go("Faktury")
    clerk.menu("Koryguj", "Skoryguj cały okres")
    clerk.click("Dalej", "Wystaw")
    assert totals(gmina.documents()[1])[0] == "-1.80"


def test_a_faulty_meter_shows_its_average_before_it_is_saved(clerk, gmina):
    clerk.menu("Wodomierz", "Niesprawny")
    assert "Za dni 01.10.2022–15.11.2022: 10 m³ według średniego zużycia z 3 miesięcy" in clerk.sees()
    clerk.fill({"Nr nowego": "G2"})
    clerk.click("Zapisz")
    gmina.read("2022-12-31", G2=0)
    assert gmina.bill("2022-Q4").total.net == D("208.50")


def test_an_invoice_on_the_spot(clerk, gmina):
    clerk.menu("Umowa", "Faktura od ręki")
    clerk.click("Dalej")
    assert "Brak odczytu wodomierza G1" in clerk.sees()
    clerk.fill({"Stan wodomierza": "122"})
    clerk.click("Dalej", "Wystaw")
    assert totals(gmina.documents("2022-Q4")[0]) == ("41.70", "3.34", "45.04")


def test_a_contract_is_suspended_resumed_ended_and_started(clerk, gmina):
    clerk.menu("Umowa", "Zawieś")
    clerk.fill({"Ostatni dzień": "10.10.2022", "Stan wodomierza": "120"})
    clerk.click("Zawieś")
    assert "Umowa zawieszona od 11.10.2022" in clerk.sees()
    clerk.menu("Umowa", "Wznów")
    clerk.keys("20.10.2022\n")
    clerk.menu("Umowa", "Zakończ")
    clerk.fill({"Ostatni dzień": "31.10.2022", "Stan wodomierza": "120"})
    clerk.click("Dalej")
    assert "faktura nie powstanie" in clerk.sees()
    clerk.click("Zapisz")
    clerk.menu("Umowa", "Nowa umowa")
    clerk.click("Odbiorca z kartoteki")
    clerk.fill({"Stan wodomierza": "121", "Odbiorca": "kepa"})
    clerk.click("Zapisz")
    point = gmina.get_point(1)
    assert [(each.first_day, each.last_day) for each in point.contracts][1:] == [(day("2022-11-16"), None)]
    assert point.suspensions[0].last == day("2022-10-19")


def test_a_one_off_invoice_with_two_rates(clerk, gmina):
    clerk.menu("Więcej", "Faktura za usługę")
    clerk.fill({"Pozycja 1": "Sprawdzenie", "Cena netto": "100"})
    clerk.click("Dodaj pozycję")
    clerk.fill({"Pozycja 2": "Woda z hydrantu"})
    clerk.keys("\t2,5\t8\n")
    clerk.click("Wystaw")
    assert totals(gmina.documents("2022-Q4")[0]) == ("120.00", "24.60", "144.60")


def test_a_complaint_from_the_card_to_its_answer(clerk):
    clerk.menu("Więcej", "Przyjmij reklamację")
    clerk.fill({"Czego dotyczy": "Za <b>duże</b> zużycie", "Faktura": "WOD/1/2022"})
    clerk.click("Zapisz")
    clerk.menu("Koryguj", "Korekta do zera")
    clerk.click("Dalej", "Wystaw", "Zamknij")
    clerk.go("Start")
    assert "Reklamacja, Łucja Kępa: odpowiedz do 29.11.2022." in clerk.sees()
    clerk.click("Odpowiedz…", "Wodomierz był badany")
    clerk.fill({"Treść": "Uznajemy.", "Korekta lub": "WODK/1", "Wynik badania": "niesprawny"})
    clerk.click("Zapisz")
    assert "Reklamacja," not in clerk.sees()
    clerk.go("Reklamacje")
    assert clerk.rows("Reklamacje")[0][-1] == "uznana, WODK/1/2022, wodomierz G1 niesprawny"


def test_a_new_customer_on_a_flat_rate_by_norms(clerk, gmina):
    clerk.go("Odbiorcy")
    clerk.click("Nowy odbiorca")
    clerk.keys("Wróbel & <b>Syn</b>\tPolna 7\t99999\tŁąkowo\n")
    clerk.click("Ma wodomierz")
    clerk.fill({"Rozliczaj od": "1.12.2022"})
    clerk.click("Zapisz")
    clerk.fill({"łazienka, własne": "3"})
    clerk.click("Zapisz")
    assert "Wróbel & <b>Syn</b>" in clerk.sees()
    assert "Ryczałt od 01.12.2022: 9 m³ na miesiąc" in clerk.sees()
    assert lines(gmina.bill("2022-Q4"))[0] == ("water", "9", "5.76", "51.84")


def test_a_postal_address_and_a_school_are_added_to_a_customer(clerk, gmina):
    clerk.click("Dane odbiorcy", "Inny adres")
    clerk.keys("\tBiuro\tDługa 5\t00001\tDaleko")
    clerk.click("Odbiorca usługi inny", "Zapisz")
    assert "To pole nie może być puste." in clerk.sees()
    clerk.photograph("customer-form")
    clerk.keys("Szkoła\tSzkolna 2\t99-999\tŁąkowo\n")
    (customer,) = cards.all_customers(gmina.db)
    assert (customer.postal.full_address, customer.recipient.name) == ("Długa 5, 00-001 Daleko", "Szkoła")


def test_a_meter_due_for_legalisation_is_listed_until_it_is_exchanged(clerk):
    clerk.menu("Wodomierz", "Numer, rodzaj")
    clerk.fill({"Legalizacja": "2022"})
    clerk.click("Zapisz")
    clerk.go("Legalizacja")
    assert clerk.rows("Wodomierze")[0][:2] == ["31.12.2022", "G1"]
    clerk.click("Wymień")
    clerk.fill({"Stan starego": "125", "Nr nowego": "G2", "Legalizacja": "2027"})
    clerk.click("Wymień")
    assert clerk.rows("Wodomierze") == []
