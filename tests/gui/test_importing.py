from decimal import Decimal as D

import openpyxl
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from tests.support.gmina import EXAMPLES, Gmina, round_tariff
from zdroj.core.domain.register.meters import MeterKind
from zdroj.core.services.importing.import_register import import_register


@pytest.fixture
def bring(gmina, at_desk, tmp_path):
    def open_sheet(*rows):
        gmina.point(G1=0)
        (tmp_path / "odczyty.csv").write_text("\n".join(rows), "cp1250")
        clerk = at_desk(gmina.path)
        clerk.go("Odczyty")
        clerk.click("Wczytaj z arkusza…")
        clerk.name_file(tmp_path / "odczyty.csv")
        return clerk

    return open_sheet


def test_unknown_headers_and_an_ambiguous_number_are_asked_about(bring, gmina):
    clerk = bring("Urządzenie;Kiedy;Ile", "G1;30.09.2022;1,234")
    clerk.fill({"Urządzenie": "Nr wodomierza", "Kiedy": "Data odczytu", "Ile": "Stan"})
    clerk.photograph("import-columns")
    clerk.click("Zastosuj")
    assert "„1,234” jest niejednoznaczna" in clerk.rows("Podgląd")[0][2]
    clerk.photograph("import-doubt")
    clerk.fill({"Jak czytać liczby": "Przecinek"})
    assert clerk.rows("Podgląd") == [["2", "G1", "30.09.2022", "1,234", ""]]
    clerk.click("Wczytaj")
    assert gmina.meter("G1").readings[-1].value == D("1.234")


def test_faults_are_listed_and_the_mended_file_is_checked_again(bring, gmina, tmp_path):
    clerk = bring("Nr wodomierza;Data odczytu;Stan", "G1;30.09.2022;5", "G7;30.09.2022;5")
    assert clerk.rows("Podgląd") == [["3", "Nr wodomierza", "W kartotece nie ma wodomierza G7."]]
    assert not clerk.button("Wczytaj").isEnabled()
    (tmp_path / "odczyty.csv").write_text("Nr wodomierza;Data odczytu;Stan\nG1;30.09.2022;5")
    clerk.click("Sprawdź plik ponownie")
    assert "Do wczytania: 1 wiersz." in clerk.sees()
    clerk.click("Anuluj")
    assert len(gmina.meter("G1").readings) == 1


def test_the_blank_register_sheet_imports_once_filled_in(gmina, at_desk, tmp_path):
    clerk = at_desk(gmina.path)
    clerk.click("Zapisz pusty arkusz")
    clerk.name_file(tmp_path / "kartoteka.xlsx")
    book = openpyxl.load_workbook(tmp_path / "kartoteka.xlsx")
    typed = {"Nr odbiorcy": "1", "Odbiorca": "Jan", "Adres": "Polna 1", "Kod pocztowy": "99-999"}
    typed |= {"Miejscowość": "Łąkowo", "Grupa woda": "W1", "Data stanu": "30.06.2022", "Ryczałt m3": 3}
    for header, cell in zip(book.active[3], book.active[4], strict=True):
        cell.value = typed.get(header.value)
    book.save(tmp_path / "kartoteka.xlsx")
    assert import_register(gmina.db, tmp_path / "kartoteka.xlsx").imported == 1


def test_every_column_left_out_is_named(bring):
    clerk = bring("Lp;Nr wodomierza;;Data;Stan;Uwagi;Plomba;", "1;G1;ogród;30.09.2022;5;pies;7;")
    assert "Pominięte kolumny: „Lp”, kolumna bez nagłówka (np. „ogród”), „Uwagi”." in clerk.sees()
    assert "nie zna i je pominie: „Plomba”." in clerk.sees()
    clerk.photograph("import-left-out")


def test_the_wheel_scrolls_the_mapping_and_changes_nothing_in_it(bring):
    others = [f"Pole {number}" for number in range(30)]
    clerk = bring(";".join(["Nr wodomierza", "Data", "Stan", *others]), "G1;30.09.2022;5")
    clerk.click("Kolumny…")
    field = clerk.field("Data")
    form = field.window()
    before = field.mapTo(form, field.rect().center())
    QTest.wheelEvent(form.windowHandle(), before, QPoint(0, -120))
    assert field.currentText() == "Data odczytu"
    assert field.mapTo(form, field.rect().center()).y() < before.y()


def test_an_old_export_goes_in_once_its_codes_are_explained(at_desk, tmp_path):
    gmina = Gmina(tmp_path / "nowa.db", round_tariff(), "2022-01-01")
    clerk = at_desk(gmina.path)
    clerk.click("Wczytaj kartotekę")
    clerk.name_file(EXAMPLES / "old-export.csv")
    assert clerk.rows("Początek pliku")[2][:5] == ["4", "2", "CZAJKA", "EWA", "Świerkowo"]
    assert clerk.field("Ost. odczyt").currentText() == "Stan początkowy"
    clerk.photograph("import-codes")
    clerk.fill({"Grupa ścieki: KAN": "K1", "Grupa ścieki: 0": "(bez", "Rodzaj wodomierza: P": "odliczający"})
    clerk.fill({"Norma": "łazienka, ciepła"})
    clerk.click("Zastosuj")
    assert "Do wczytania: 4 wiersze." in clerk.sees()
    clerk.fill({"Norma": "łazienka, własne"})
    assert not clerk.button("Wczytaj").isEnabled()
    clerk.click("Zastosuj")
    clerk.photograph("import-mapped")
    clerk.click("Wczytaj")
    assert gmina.meter("B100").kind is MeterKind.DEDUCTION
    (rate,) = gmina.get_point(2).flat_rates
    assert (rate.monthly, rate.basis[:9]) == (D("7.2"), "3 os. × 2")


def test_a_missing_date_is_given_once_for_all_rows(bring, gmina):
    clerk = bring("Nr wodomierza;Stan", "G1;5")
    assert "brakuje kolumny „Data odczytu”" in clerk.sees()
    clerk.fill({"Brakująca kolumna": "Data odczytu", "Jej wartość": "29.09.2022\n"})
    clerk.keys("\n")
    assert clerk.rows("Podgląd") == [["2", "G1", "29.09.2022", "5", ""]]
    clerk.click("Wczytaj")
    assert str(gmina.meter("G1").readings[-1].on) == "2022-09-29"
