"""A gmina moves in from its old program through the window, and keeps its register right."""

from decimal import Decimal as D

import openpyxl
import pytest
from PySide6.QtCore import Qt

from tests.support.gmina import SELLER, Gmina, day, round_tariff
from tests.support.moving import NORM, OLD, REGISTER, lipowo, lipowo_tariff, sheet
from tests.support.pdf import text_of
from tests.support.statements import entry, statement
from zdroj.core.exchange.tariffs.tariff_file import tariff_text
from zdroj.core.services.importing.import_debts import import_debts
from zdroj.core.services.office import check
from zdroj.core.services.receivables import accounts
from zdroj.core.services.register import cards


def saved_pdf(clerk, path):
    clerk.click("Zapisz PDF")
    clerk.name_file(path)
    clerk.click("Zamknij")
    return text_of(path.read_bytes())


def bring(clerk, button, path):
    clerk.click(button)
    clerk.name_file(path)


def move_in(clerk, tmp_path):
    clerk.click("Dalej")
    clerk.fill(SELLER)
    clerk.click("Dalej")
    assert clerk.field("Taryfa").currentText().startswith("Własna")
    bring(clerk, "Wczytaj z pliku", sheet(tmp_path, tariff_text(lipowo_tariff()), name="taryfa.toml"))
    clerk.fill({"Obowiązuje od": "01.01.2026"})
    clerk.click("Dalej", "Zakończ")
    clerk.photograph("moving-begun")

    bring(clerk, "Wczytaj kartotekę", OLD / "old-register.csv")
    clerk.fill({"Rodzaj wodomierza: P": "odliczający", "Norma": NORM})
    clerk.click("Zastosuj")
    assert "Do wczytania: 62 wiersze. Salda razem: 4 459,30 zł." in clerk.sees()
    assert "nie zna" not in clerk.sees()
    clerk.photograph("moving-register")
    clerk.click("Wczytaj")
    bring(clerk, "Wczytaj dawne odczyty", OLD / "old-readings.csv")
    clerk.click("Wczytaj")
    bring(clerk, "Wczytaj faktury", OLD / "old-debts.csv")
    clerk.photograph("moving-debts")
    clerk.click("Wczytaj", "Ustaw numerację")
    clerk.fill({"Wzór numeru faktury": "{nr}/W/{rok}", "Następny numer faktury": "300"})
    clerk.click("Zapisz")
    assert "ma faktura ze starego programu" in clerk.sees()
    clerk.keys("361")
    assert "Następny dokument: 361/W/2026" in clerk.sees()
    clerk.photograph("moving-numbering")
    clerk.click("Zapisz", "Porównaj okres")
    assert clerk.field("Okres").currentText() == "III kwartał 2026"
    # 25 m³ at 5.00 and 10.00, and the fee: 384.20 net.
    bring(clerk, "Wskaż plik", sheet(tmp_path, "Nr ewid.;Kwota brutto", "00001;414,94", "00003;405,00"))
    clerk.click("Wczytaj")
    assert clerk.rows("Różnice")[0][2:] == ["405,00", "414,94", "9,94", "abonament", "bez abonamentu"]
    clerk.photograph("moving-trial")
    clerk.click("Zamknij")
    clerk.photograph("moving-done")
    clerk.click("Pokaż protokół")
    assert "Następna faktura: 361/W/2026" in saved_pdf(clerk, tmp_path / "protokol.pdf")


def test_the_old_programs_files_go_in_and_work_goes_on(at_desk, tmp_path):
    clerk = at_desk(tmp_path / "nowa.db", "2026-10-20")
    move_in(clerk, tmp_path)
    gmina = Gmina(tmp_path / "nowa.db")

    clerk.go("Wpłaty")
    clerk.tab("Wyciągi")
    bring(
        clerk,
        "Wczytaj wyciąg",
        sheet(tmp_path, statement(entry("262.30", "305/W/2026", "261012", "OBCY")), name="w.sta"),
    )
    clerk.click("Wczytaj")
    account = gmina.account(accounts.find_customer(gmina.db, "5").id, "2026-10-20")
    assert [(debt.name, debt.unpaid) for debt in account.open_debts] == [("205/W/2026", D(150))]

    clerk.search("302/W/2026")
    clerk.photograph("moving-card")
    clerk.click("Konto")
    clerk.photograph("moving-account")
    clerk.menu("Napisz pismo", "Wezwanie")
    clerk.click("Dalej", "Przygotuj 1 pismo")
    # 262.30 for 8 days at 9.25%.
    assert "302/W/2026 12.10.2026 262,30 0,53" in saved_pdf(clerk, tmp_path / "wezwanie.pdf")
    clerk.click("Zamknij")

    clerk.today = day("2026-12-10")
    clerk.search("21000001")
    clerk.menu("Odczyt", "Oszacuj")
    clerk.fill({"Na dzień": "08.12.2026"})
    clerk.keys("\n")
    assert clerk.rows("Odczyty")[0][:4] == ["08.12.2026", "1 339", "25", "szacunek"]
    clerk.fill({"Okres": "IV kwartał 2026"})
    clerk.go("Rozliczenie")
    clerk.click("Wystaw faktury", "Wystaw")
    assert gmina.documents("2026-Q4")[0].number == "361/W/2026"
    assert check.problems(gmina.db) == []


def test_an_old_invoice_is_corrected_on_the_account(at_desk, tmp_path):
    gmina = lipowo(tmp_path / "lipowo.db")
    import_debts(gmina.db, OLD / "old-debts.csv")
    clerk = at_desk(gmina.path, "2026-10-20")
    clerk.search("302/W/2026")
    clerk.click("Konto")
    clerk.click_cell("Należności", "302/W/2026")
    clerk.menu("Zaznaczony wiersz", "Korekta dawnej")
    clerk.click("Zmienia się: woda")
    clerk.fill({"Woda: ilość była": "25", "Woda: cena netto była": "5", "Woda: ilość ma być": "5"})
    clerk.fill({"Przyczyna korekty": "Błędny odczyt"})
    clerk.photograph("moving-correction")
    clerk.click("Dalej", "Wystaw 1")
    clerk.photograph("moving-corrected")
    assert gmina.owes(2, "2026-10-20")[0] == "304.30"


@pytest.fixture
def gmina(tmp_path):
    made = Gmina(tmp_path / "gmina.db", round_tariff(), "2022-01-01")
    made.point(G1=100)
    made.point(made.customer("Jan Żak"), G2=200)
    return made


def test_ticked_differences_are_taken_from_the_file(gmina, at_desk, tmp_path):
    clerk = at_desk(gmina.path)
    clerk.go("Odbiorcy")
    row = "1;Anna Nowak;Świerkowo 3;99-999;Świerkowo;W1;G1;100;30.06.2022;P1;600100200"
    bring(clerk, "Wczytaj z arkusza", sheet(tmp_path, f"{REGISTER};Nr punktu;Telefon", row))
    assert not clerk.button("Wczytaj").isEnabled()
    clerk.click_cell("Różnice", "Telefon")
    clerk.press(Qt.Key.Key_Space)
    clerk.photograph("moving-differences")
    clerk.click("Wczytaj")
    anna = accounts.find_customer(gmina.db, "1")
    assert (anna.party.name, anna.phone) == ("Anna Król", "600100200")


def test_history_that_does_not_fit_is_skipped_on_her_word(gmina, at_desk, tmp_path):
    clerk = at_desk(gmina.path)
    clerk.click("Przeniesienie danych")
    bring(clerk, "Wczytaj dawne", sheet(tmp_path, "Licznik;Data;Stan", "G1;31.03.2022;80", "X9;31.03.2022;5"))
    assert not clerk.button("Wczytaj").isEnabled()
    clerk.click("Pomiń wiersze", "Wczytaj")
    assert [each.value for each in gmina.meter("G1").earlier] == [80]


def test_a_duplicate_is_pointed_out_merged_and_split_again(gmina, at_desk):
    clerk = at_desk(gmina.path)
    clerk.go("Odbiorcy")
    clerk.click("Nowy odbiorca")
    clerk.photograph("moving-customer")
    clerk.keys("Król Anna\tŚwierkowo 3\t99-999\tŚwierkowo\n")
    assert "To chyba ten sam odbiorca co nr 00001" in clerk.sees()
    clerk.click("To ktoś inny", "Zapisz", "Anuluj")
    clerk.go("Odbiorcy")
    clerk.click("Powtórzeni", "Połącz", "Dalej", "Połącz")
    assert clerk.rows("Powtórzeni") == []
    clerk.click("Zamknij")
    clerk.search("00003")
    assert "Nr 00001 · dawniej też nr 00003" in clerk.sees()
    clerk.menu("Więcej", "Odłącz kartę nr 00003")
    clerk.click("Odłącz")
    assert len(cards.all_customers(gmina.db)) == 3


def test_notes_and_a_contracts_details_are_typed_on_the_card(gmina, at_desk):
    clerk = at_desk(gmina.path)
    clerk.search("G1")
    clerk.menu("Umowa", "Numer umowy")
    clerk.keys("17/98\t04.03.1998\t \t<b>Wit</b> Sowa\n")
    assert "Umowa nr 17/98 z 04.03.1998, z najemcą (właściciel: <b>Wit</b> Sowa)" in clerk.sees()
    clerk.tab("Notatki")
    clerk.click("Dodaj notatkę")
    clerk.keys("Groźny pies")
    clerk.click("Drukuj na arkuszu", "Zapisz")
    assert clerk.rows("Notatki") == [["03.10.2022", "Groźny pies", "punkt P1, dla inkasenta"]]
    clerk.photograph("moving-notes")
    clerk.click("Usuń…", "Usuń")
    assert clerk.rows("Notatki") == []


def test_the_listed_points_move_to_another_route(gmina, at_desk):
    clerk = at_desk(gmina.path)
    clerk.go("Odbiorcy")
    clerk.fill({"Zawęź listę": "żak"})
    clerk.menu("Zmień wielu", "Trasa")
    clerk.keys("Leśna\n")
    assert clerk.rows("Zmiany") == [["Punkt P2, Świerkowo 2", "Świerkowo", "Leśna"]]
    clerk.click("Zapisz 1 zmianę")
    assert [gmina.get_point(key).place.route for key in (1, 2)] == ["Świerkowo", "Leśna"]


@pytest.fixture
def at_exchanges(at_desk, tmp_path):
    gmina = lipowo(tmp_path / "lipowo.db")
    clerk = at_desk(gmina.path, "2026-10-20")
    clerk.go("Legalizacja")
    return gmina, clerk, [row[1] for row in clerk.rows("Wodomierze")]


def test_exchanges_are_typed_in_a_grid(at_exchanges):
    gmina, clerk, (first, _, third, *_) = at_exchanges
    values = [gmina.meter(each).readings[0].value + 3 for each in (first, third)]
    clerk.menu("Wymień wiele", "Wpisz wymiany")
    clerk.fill({"Legalizacja nowych": "2031"})
    clerk.field("Wymiany").setFocus()
    clerk.keys(f"{values[0]}\nN1\n501\n\n{values[1]}\n\n")
    clerk.photograph("moving-exchanges")
    clerk.click("Zapisz wymiany")
    assert f"Wodomierz {third}: Wpisz stan końcowy i numer nowego" in clerk.sees()
    clerk.keys("N3")
    clerk.click("Zapisz wymiany")
    assert [(gmina.meter(n).seal, gmina.meter(n).diameter) for n in ("N1", "N3")] == [
        ("501", "20"),
        ("", "20"),
    ]
    assert gmina.meter(third).removed_on == day("2026-10-20")


def test_the_fitters_sheet_imports_back(at_exchanges, tmp_path):
    gmina, clerk, (first, *_) = at_exchanges
    clerk.menu("Wymień wiele", "Zapisz arkusz")
    clerk.name_file(tmp_path / "monter.xlsx")
    book = openpyxl.load_workbook(tmp_path / "monter.xlsx")
    typed = {
        "Data wymiany": "19.10.2026",
        "Stan końcowy": gmina.meter(first).readings[0].value + 3,
        "Nowy wodomierz": "N1",
    }
    for header, cell in zip(book.active[3], book.active[4], strict=True):
        cell.value = typed.get(header.value, cell.value)
    book.save(tmp_path / "monter.xlsx")
    clerk.menu("Wymień wiele", "Wczytaj wymiany")
    clerk.name_file(tmp_path / "monter.xlsx")
    clerk.click("Wczytaj")
    assert gmina.meter("N1").replaces_id == gmina.meter(first).id
