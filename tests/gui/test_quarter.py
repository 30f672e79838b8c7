from decimal import Decimal

from tests.support.gmina import EXAMPLES, SELLER, Gmina, expected_invoices
from tests.support.pdf import page_texts, text_of


def test_the_example_quarter_from_first_start_to_report(at_desk, tmp_path):
    clerk = at_desk(tmp_path / "nowa.db")
    clerk.photograph("wizard-welcome")
    clerk.click("Dalej")
    clerk.fill(SELLER | {"NIP": "1111111112"})
    clerk.click("Dalej")
    assert "nie zgadza się cyfra kontrolna" in clerk.sees()
    clerk.photograph("wizard-seller")
    clerk.keys("1111111111\n")
    clerk.fill({"Taryfa": "Gmina Sulm", "Obowiązuje od": "01072021"})
    clerk.photograph("wizard-tariff")
    clerk.click("Dalej", "Zakończ", "Wczytaj kartotekę")

    clerk.name_file(EXAMPLES / "customers.csv")
    assert "Do wczytania: 61 wierszy" in clerk.sees()
    clerk.photograph("import-register")
    clerk.click("Wczytaj", "Przejdź do pracy")
    assert "Do zrobienia: III kwartał 2022" in clerk.sees()

    clerk.click("Wpisz odczyty", "Wczytaj z arkusza…")
    clerk.name_file(EXAMPLES / "readings.csv")
    clerk.click("Wczytaj")
    clerk.go("Rozliczenie")
    assert "42 | Netto | 30 484,39 zł | VAT | 2 438,72 zł | Brutto | 32 923,11 zł" in clerk.sees()
    assert sorted(row[0] for row in clerk.rows("Wstrzymane")) == ["P16", "P32", "P48"]
    clerk.photograph("billing")

    clerk.go("Odczyty")
    clerk.click_cell("Odczyty", "G000016")
    clerk.keys("1707\n")
    assert "Świerkowo 16: zapisano. Zużycie: 10 m³." in clerk.sees()
    clerk.photograph("readings")

    clerk.go("Rozliczenie")
    clerk.click("Wystaw faktury")
    # 1697 on 23 June and 1707 on 30 September: 7 of 99 days at the first year's prices.
    # 0.71 × 5.63 + 9.29 × 5.76 + 0.71 × 14.89 + 9.29 × 15.09 = 208.27, and 16.66 of VAT.
    assert "Wystawić 43 faktury na 33 148,04 zł, z datą 03.10.2022?" in clerk.sees()
    clerk.click("Wystaw", "Drukuj faktury…")
    clerk.photograph("batch")
    clerk.click("Zapisz PDF…")
    clerk.name_file(tmp_path / "faktury")
    pages = page_texts(tmp_path / "faktury.pdf")
    assert len(pages) == 43
    assert [page for page in pages if "Łucja Kępa" in page and "583,02 zł" in page]

    clerk.go("Raporty")
    assert clerk.rows("Według usług")[-1] == ["Razem", "", "30 692,66", "2 455,38", "33 148,04"]
    clerk.photograph("report")
    clerk.click("Zapisz PDF…")
    clerk.name_file(tmp_path / "raport.pdf")
    assert "33 148,04" in text_of(tmp_path / "raport.pdf")

    invoiced = Gmina(tmp_path / "nowa.db").invoiced()
    assert invoiced.pop("P16")[3] == Decimal("224.93")
    assert invoiced == expected_invoices()
    clerk.go("Start")
    assert "4. Do wydruku | 0 | Wystawione: 43" in clerk.sees()
