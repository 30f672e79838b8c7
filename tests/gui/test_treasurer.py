from dataclasses import replace

import pytest

from tests.support.books import jpk_of
from tests.support.gmina import OPERATOR, Gmina, day, round_tariff
from tests.support.inspection import blemishes
from tests.support.ksef import NIP, firm, switch_on
from zdroj.core.services.dispatch.ksef import settings
from zdroj.core.services.office import office
from zdroj.core.services.register import cards
from zdroj.core.services.reporting import budget


@pytest.fixture
def gmina(tmp_path):
    made = Gmina(tmp_path / "gmina.db", round_tariff(), "2026-01-01")
    made.today = day("2026-12-31")
    office.save_operator(made.db, replace(OPERATOR, tax_office="1020", email="woda@example.org"))
    made.point(since="2026-03-31", sewage="", G1=0)
    made.read("2026-06-30", G1=10)
    return made


def test_a_raise_asks_its_cause_and_the_earlier_jpk_is_made_again(gmina, at_desk, tmp_path):
    gmina.run("2026-Q2", "2026-07-03")
    jpk_of(gmina.db, "2026-07", tmp_path / "j.xml")
    clerk = at_desk(gmina.path, "2026-10-12")
    for value, is_later in (("20", False), ("30", True)):
        clerk.search("G1")
        clerk.click_cell("Faktury", "WOD/1/2026")
        clerk.menu("Koryguj", "Korekta odczytu")
        clerk.keys(f"{value}\n")
        assert "wcześniejszego miesiąca: lipiec 2026" in clerk.sees()
        clerk.photograph("cause")
        if is_later:
            clerk.click("Przyczyna powstała później")
            assert "wcześniejszego miesiąca" not in clerk.sees()
            clerk.fill({"Dzień przyczyny": "01.06.2026"})
            clerk.click("Wystaw")
            assert "do korekty: 03.07.2026–12.10.2026." in clerk.sees()
            clerk.fill({"Dzień przyczyny": "15.09.2026"})
            assert "wcześniejszego miesiąca: wrzesień 2026" in clerk.sees()
        clerk.click("Wystaw", "Zamknij")
    assert [each.taxed_on.month for each in gmina.documents("2026-Q2")] == [7, 7, 9]
    clerk.go("Start")
    assert "złożyć ponownie: lipiec 2026." in clerk.sees()
    clerk.go("Raporty")
    clerk.menu("Zapisz pliki", "JPK ponownie: lipiec 2026")
    clerk.click("Dalej")
    clerk.name_file(path := tmp_path / "korekta.xml")
    assert ('poz="P_7">2<' in path.read_text("utf-8"), "WODK/1/2026" in path.read_text("utf-8")) == (
        True,
        True,
    )
    clerk.go("Start")
    assert "złożyć ponownie" not in clerk.sees()


def test_a_month_is_shown_saved_and_closed_and_the_new_codes_confirmed(gmina, at_desk, tmp_path):
    gmina.run("2026-Q2", "2026-07-03")
    clerk = at_desk(gmina.path, "2026-12-15")
    assert "Od 01.01.2027 obowiązują nowe paragrafy" in clerk.sees()
    clerk.click("Zobacz")
    clerk.fill({"Klasyfikacja: ścieki": "900-90001-7720"})
    clerk.photograph("classification")
    clerk.click("Potwierdź")
    assert budget.get_bookkeeping(gmina.db).on(day("2027-01-01")).sewage == "900-90001-7720"
    assert "nowe paragrafy" not in clerk.sees()

    clerk.go("Ustawienia")
    clerk.tab("Dopłaty")
    clerk.menu("Wpływy dopłat", "Wpisz otrzymaną")
    clerk.keys("100\t20.07.2026\n")
    clerk.go("Raporty")
    clerk.fill({"Raport": "Zestawienie do księgowania", "Za okres": "lipiec 2026"})
    rows = {row[0]: row[3] for row in clerk.rows("Operacje")}
    assert (rows["Sprzedaż netto"], rows["Otrzymane dopłaty gminy"]) == ("59,20", "100,00")
    assert list(blemishes(clerk)) == []
    clerk.photograph("postings")
    clerk.menu("Zapisz pliki", "Ten raport jako CSV")
    clerk.name_file(tmp_path / "lipiec.csv")
    assert "Sprzedaż netto;400-40002-0830;Woda;221;720;59,20" in (tmp_path / "lipiec.csv").read_text("utf-8")
    clerk.click("Zamknij miesiąc")
    clerk.fill({"Folder": str(tmp_path)})
    clerk.click("Zamknij miesiąc")
    assert ("Otwórz miesiąc ponownie" in clerk.sees(), "PROJEKT" in clerk.sees()) == (True, False)

    clerk.field("Za okres").setFocus()
    clerk.keys("I")
    clerk.fill({"Od dnia": "01.07.2026", "Do dnia": "10.07.2026"})
    clerk.click("Pokaż")
    assert ("01.07.2026–10.07.2026" in clerk.sees(), "Zamknij" in clerk.sees()) == (True, False)


def test_a_run_posted_later_gets_a_later_due_date(gmina, at_desk):
    clerk = at_desk(gmina.path, "2026-07-03")
    clerk.go("Rozliczenie")
    clerk.fill({"Dzień wysyłki": "15.07.2026"})
    clerk.photograph("sending_day")
    clerk.click("Wystaw faktury")
    assert "Termin płatności: 29.07.2026." in clerk.sees()
    clerk.click("Wystaw")
    assert gmina.documents("2026-Q2")[0].due_date == day("2026-07-29")


def test_a_zaklad_an_outage_and_a_buyers_unit_are_entered(gmina, at_desk):
    switch_on(gmina)
    buyer = firm(gmina, "Starostwo", "6824515772")
    clerk = at_desk(gmina.path, "2026-10-05")
    clerk.search("Starostwo")
    clerk.click("Dane odbiorcy", "Nabywca to gmina", "Odbiorca usługi inny")
    clerk.keys("\tLiceum\tSzkolna 1\t99-999\tŁąkowo\t\t6824515772-12343")
    clerk.photograph("unit")
    clerk.click("Zapisz")
    saved = cards.get_card(gmina.db, buyer).customer
    assert (saved.local_government, saved.recipient.internal_id) == (True, "6824515772-12343")

    clerk.go("Ustawienia")
    clerk.tab("Sprzedawca")
    clerk.click("Zmień dane sprzedawcy", "W imieniu gminy")
    clerk.keys("\tZakład Wodociągów\tWodna 2\t99-999\tŁąkowo\n")
    assert "Podaj identyfikator wewnętrzny" in clerk.sees()
    clerk.keys(f"{NIP}-00013\n")
    assert "Faktury wystawia: Zakład Wodociągów" in clerk.sees()
    clerk.tab("KSeF")
    clerk.menu("Awarie", "Dodaj")
    clerk.keys("01.10.2026\t02.10.2026")
    clerk.click("Niedostępność")
    clerk.photograph("outage")
    clerk.click("Zapisz")
    assert [each.days for each in settings.get_settings(gmina.db).unavailable] == [2]
