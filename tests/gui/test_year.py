"""A year at the desk, from an empty database, through the window alone. All of it is invented."""

from decimal import Decimal as D

from tests.support.books import assert_reports_agree
from tests.support.clerk import CONTROL, Key
from tests.support.gmina import SELLER, Gmina, day
from tests.support.inspection import blemishes, counting_inputs
from tests.support.pdf import page_texts, text_of
from tests.support.statements import entry, statement
from zdroj.core.domain.common.periods import parse_period
from zdroj.core.services.office import check
from zdroj.core.services.receivables import accounts
from zdroj.core.services.reporting import closing
from zdroj.gui.common import dialogs

MESSY_REGISTER = """Wykaz odbiorców wody;;;;;;;;;;
;;;;;;;;;;
NR ODBIORCY;Odbiorca ;Adres;Kod pocztowy;Miejscowość;Nr punktu;Grupa woda;Grupa ścieki;Nr wodomierza;\
Stan początkowy;Data stanu
1; Łucja  Kępa;Polna 1;99-999;Łąkowo;P1;w1;K1;G1;100;30.06.2022
;;;;;;;;;;
2;Jan Żak;Polna 2;99-999;Łąkowo;P2;W1;;G2;1 000,0;2022-06-30
3;Ewa Bąk;Polna 3;99-999;Łąkowo;P3;W1 ;;G3;0;30.06.2022
"""


class Year:
    def __init__(self, at_desk, folder):
        self._at_desk, self.folder, self.clerk, self.blemishes = at_desk, folder, None, set()

    def morning(self, today):
        if self.clerk:
            self.clerk.on_rest = lambda: None
            self.clerk.window.close()
        self.clerk = clerk = self._at_desk(self.folder / "zdroj.db", today)
        clerk.on_rest = lambda: self.blemishes.update(blemishes(clerk))
        return clerk

    def read(self, today, *values):
        clerk = self.morning(today)
        clerk.press(Key.Key_3, CONTROL)
        clerk.keys("".join(f"{value}\n" for value in values))

    def routine(self, today):
        """From the readings to a closed quarter. Returns the clicks and keys, and the invoices' pages."""
        clerk, known = self.morning(today), set(self.folder.glob("Faktury*.pdf"))
        with counting_inputs() as inputs:
            clerk.click("Wystaw faktury", "Wystaw faktury", "Wystaw", "Drukuj faktury", "Zapisz PDF")
            clerk.press(Key.Key_Return)
            clerk.go("Raporty")
            clerk.click("Zamknij kwartał")
            clerk.press(Key.Key_Return)
        assert "Kwartał zamknięty" in clerk.sees()
        (pdf,) = set(self.folder.glob("Faktury*.pdf")) - known
        return inputs(), page_texts(pdf)

    def bank(self, today, *transfers):
        clerk, on = self.morning(today), today[2:].replace("-", "")
        entries = [entry(amount, title, on, payer, "") for amount, title, payer in transfers]
        (self.folder / "wyciag.sta").write_text(statement(*entries), "cp852")
        clerk.go("Wpłaty")
        clerk.click("Wczytaj wyciąg")
        clerk.name_file(self.folder / "wyciag.sta")
        clerk.click("Wczytaj")
        return clerk


def test_a_year_at_the_desk(at_desk, tmp_path, monkeypatch):
    monkeypatch.setattr(dialogs, "_last_folder", str(tmp_path))
    (tmp_path / "wykaz.csv").write_text(MESSY_REGISTER, "cp1250")
    year = Year(at_desk, tmp_path)
    clerk = year.morning("2022-09-28")
    clerk.press(Key.Key_Return)
    clerk.fill(SELLER)
    clerk.press(Key.Key_Return)
    clerk.fill({"Taryfa": "Gmina Sulm", "Obowiązuje od": "01072021\n"})
    clerk.press(Key.Key_Return)
    clerk.click("Wczytaj kartotekę")
    clerk.name_file(tmp_path / "wykaz.csv")
    clerk.click("Wczytaj", "Przejdź do pracy")

    # Water at 5.76 and sewage at 15.09, with 8% of VAT: 20 m³ of both, and 10 and 5 m³ of water.
    year.read("2022-09-30", 120, 1010, 5)
    inputs, pages = year.routine("2022-10-03")
    assert inputs == 9
    assert all(gross in page for gross, page in zip(("450,36", "62,21", "31,10"), pages, strict=True))
    clerk = year.bank("2022-10-14", ("450.36", "wod 1 2022", "KĘPA ŁUCJA"), ("62.21", "za wodę", "JAN ŻAK"))
    assert "Do wyjaśnienia: 1" in clerk.sees()
    clerk.press(Key.Key_Return)

    # An exchange: 7 m³ on the old meter and 3 on the new.
    clerk = year.morning("2022-11-15")
    clerk.search("zak")
    clerk.menu("Wodomierz", "Wymień G2")
    clerk.fill({"Stan starego": "1017", "Nr nowego": "N2", "Stan początkowy": "0", "Legalizacja": "2027\n"})
    year.read("2022-12-31", 150, 3, 10)
    inputs, pages = year.routine("2023-01-03")
    assert inputs == 9
    assert all(text in page for text, page in zip(("675,54", "62,21", "zaległość 31,10"), pages, strict=True))

    # 150 was a misreading of 140, in a quarter that is closed by now.
    clerk = year.morning("2023-01-10")
    clerk.search("kepa")
    clerk.menu("Koryguj", "Korekta odczytu")
    clerk.keys("140\n")
    assert "Zostaje do zapłaty: 450,36 zł" in clerk.sees()
    clerk.click("Wystaw", "Zamknij")
    year.bank("2023-01-20", ("450.36", "WOD/1/2023", "KĘPA ŁUCJA"), ("62.21", "FV WOD-2-2023", "JAN ŻAK"))

    # Demands, and a house sold after 4 m³.
    clerk = year.morning("2023-02-15")
    clerk.go("Zaległości")
    clerk.menu("Napisz pisma", "Wezwanie")
    clerk.click("Dalej", "Przygotuj 1 pismo", "Zapisz PDF")
    clerk.name_file(tmp_path / "wezwania.pdf")
    assert "Ewa Bąk" in text_of(tmp_path / "wezwania.pdf")
    clerk.click("Zamknij")
    clerk.search("zak")
    clerk.menu("Umowa", "Zmiana właściciela")
    clerk.fill({"Stan wodomierza N2": "7", "Nazwisko": "Piotr Nowy\n"})
    assert clerk.rows("Dokumenty") == [["Faktura", "Jan Żak", "23,04", "1,84", "24,88"]]
    clerk.click("Wystaw", "Zamknij")
    year.read("2023-03-31", 160, 12, 15)
    assert year.routine("2023-04-03")[0] == 9

    # A new tariff from the first of April: water at 6.50 and sewage at 16.
    clerk = year.morning("2023-04-04")
    clerk.go("Ustawienia")
    clerk.menu("Nowa taryfa", "Od zera")
    clerk.keys("Taryfa 2023")
    clerk.fill({"Liczba lat": "1"})
    for group, price in (("W", "6,5"), ("K", "16")):
        clerk.click_cell("Ceny w taryfie", group, column=3)
        clerk.keys(f"{price}\t")
    clerk.click("Wprowadź")
    clerk.fill({"Obowiązuje od": "01.04.2023", "Woda W1": "W", "Ścieki K1": "K"})
    clerk.click("Zapisz")
    year.read("2023-06-30", 170, 22, 20)
    assert year.routine("2023-07-03")[0] == 9

    gmina = Gmina(tmp_path / "zdroj.db")
    owed = {each.customer.party.name: each.balance for each in accounts.balances(gmina.db, day("2023-07-03"))}
    assert owed == {
        "Łucja Kępa": D("450.36") + D("243.00"),
        "Jan Żak": D("24.88"),
        "Piotr Nowy": D("31.10") + D("70.20"),
        "Ewa Bąk": 3 * D("31.10") + D("35.10"),
    }
    quarters = [parse_period("2022-Q3").shifted(3 * at) for at in range(4)]
    assert [each.quarter for each in closing.history(gmina.db)] == quarters
    assert_reports_agree(gmina.db, parse_period("2023-Q3"))
    assert (check.problems(gmina.db), year.blemishes) == ([], set())
