from decimal import Decimal as D

import openpyxl
import pytest

from tests.support.gmina import EXAMPLES, Gmina, day, round_tariff
from zdroj.core.domain.register.meters import MeterKind
from zdroj.core.domain.tariffs.tariff import Service
from zdroj.core.exchange.sheets import addresses
from zdroj.core.services.importing.import_readings import import_readings
from zdroj.core.services.importing.import_register import import_register
from zdroj.core.services.importing.imports import Choices, FaultySheet, UnclearColumns
from zdroj.core.services.receivables import accounts

EXPORT = EXAMPLES / "old-export.csv"
NORM = "łazienka, własne źródło ciepłej wody"
CODES = {("Rodzaj wodomierza", "P"): "odliczający", ("Grupa ścieki", "KAN"): "K1", ("Grupa ścieki", "0"): ""}
ANSWERS = Choices(codes=CODES, values={"Norma": NORM})
PLAIN = "Nr odbiorcy;Odbiorca;Adres;Kod pocztowy;Miejscowość;Grupa woda;Ryczałt;Data stanu"
ROW = "1;Jan;Polna 1;99-999;Łąkowo;W1;3;30.06.2022"


@pytest.fixture
def db(tmp_path):
    return Gmina(tmp_path / "gmina.db", round_tariff(), "2022-01-01").db


@pytest.fixture
def read(db, tmp_path):
    def record(header, row, choices=None):
        (tmp_path / "k.csv").write_text(f"{header}\n{row}", "utf-8")
        return import_register(db, tmp_path / "k.csv", choices, dry_run=True).outcomes[0].record

    return record


def test_only_what_cannot_be_known_is_asked(db):
    with pytest.raises(FaultySheet) as refusal:
        import_register(db, EXPORT)
    assert {(each.column, each.code) for each in refusal.value.questions} == {*CODES, ("Norma", "")}
    assert {fault.doubt for fault in refusal.value.faults} == {"code"}


def test_an_old_export_goes_in_as_it_is(db):
    main, garden, village, street = (each.record for each in import_register(db, EXPORT, ANSWERS).outcomes)
    assert [(r.customer.party.name, r.customer.party.full_address) for r in (main, village, street)] == [
        ("SOWA ADAM", "Długa 7/2, 99-999 Łąkowo"),
        ("CZAJKA EWA", "Świerkowo 15A, 99-999 Łąkowo"),
        ("DROZD PIOTR", "Świerkowo, Leśna 4, 99-999 Łąkowo"),
    ]
    assert (street.place.address, street.place.village, street.place.route) == (
        "Leśna 4",
        "Świerkowo",
        "Wsie",
    )
    assert (main.kind, main.legalised_until, main.flat_rate) == (MeterKind.MAIN, day("2024-11-30"), None)
    assert (garden.kind, garden.legalised_until) == (MeterKind.DEDUCTION, day("2025-11-30"))
    # The norm is 2.4 m³ a person, and 3.0 on the sewer.
    assert (village.groups, village.flat_rate, street.flat_rate) == ({Service.WATER: "W1"}, D("7.2"), D(6))
    assert sum(each.balance for each in accounts.balances(db, Gmina.today)) == D("83.10")


def test_codes_are_remembered_and_shown_and_the_second_import_adds_nothing(db):
    import_register(db, EXPORT, ANSWERS)
    again = import_register(db, EXPORT, Choices(values=ANSWERS.values))
    assert again.imported == 0
    assert {(each.column, each.code): each.answer for each in again.questions if each.code} == CODES


def test_a_guess_gives_way_to_a_plain_header(read):
    record = read(f"Kod;Data odczytu;Rejon;Trasa;{PLAIN}", f"X17;01.01.2020;Północ;A;{ROW}")
    assert (record.customer.party.postcode, record.as_of, record.place.route) == (
        "99-999",
        day("2022-06-30"),
        "A",
    )


def test_two_guesses_for_one_column_are_left_to_the_clerk(read):
    with pytest.raises(UnclearColumns, match="brakuje kolumny „Nr odbiorcy”"):
        read(PLAIN.replace("Nr odbiorcy", "Symbol;Nr ewid."), f"7;{ROW}")


def test_one_value_stands_for_a_missing_column_and_never_for_one_that_is_there(read):
    given = Choices(values={"kod pocztowy": "98-338", "Data stanu": "31.05.2022"})
    record = read(
        "Nr odbiorcy;Odbiorca;Adres;Miejscowość;Grupa woda;Ryczałt", "1;Jan;Polna 1;Łąkowo;W1;3", given
    )
    assert (record.customer.party.postcode, record.as_of) == ("98-338", day("2022-05-31"))
    with pytest.raises(UnclearColumns, match="„Kod pocztowy” jest w pliku"):
        read(PLAIN, ROW, given)


def test_a_post_town_may_bring_its_postcode(read):
    record = read(PLAIN.replace("Kod pocztowy", "Poczta"), ROW.replace("99-999", "98-338 Dębowo"))
    assert record.customer.party.full_address == "Łąkowo, Polna 1, 98-338 Dębowo"


@pytest.mark.parametrize(
    ("header", "until"), [("Legalizacja do", "2021-12-31"), ("Rok legalizacji", "2026-11-30")]
)
def test_a_year_of_legalisation_is_no_year_of_expiry(read, header, until):
    record = read(f"{PLAIN};Wodomierz;Stan;{header}", ROW.replace(";3;", ";;") + ";G1;0;2021")
    assert record.legalised_until == day(until)


@pytest.mark.parametrize(
    ("parts", "address"),
    [
        (("", "3 Maja", "3", ""), "3 Maja 3"),
        (("ul. 3 Maja", "", "3", "1"), "ul. 3 Maja 3/1"),
        (("Polna 3/1", "", "3", "1"), "Polna 3/1"),
        (("", "Polna 3", "", "1"), "Polna 3 m. 1"),
        (("", "", "12", ""), "Dębina 12"),
        (("", "Polna", "1", "0"), "Polna 1"),
        (("", "Leśna 5", "5", ""), "Leśna 5"),
        (("", "", "", "4"), ""),
    ],
)
def test_an_address_is_joined_from_what_there_is(parts, address):
    assert addresses.joined_address(*parts, village="Dębina") == address


@pytest.mark.parametrize(
    ("parts", "name"),
    [
        (("Tartak", "Sowa", "Adam"), "Tartak"),
        (("Sowa", "", "Adam"), "Sowa Adam"),
        (("Adam Sowa", "", "Adam"), "Adam Sowa"),
        (("Adamczyk", "", "Adam"), "Adamczyk Adam"),
    ],
)
def test_a_name_is_joined_from_what_there_is(parts, name):
    assert addresses.joined_name(*parts) == name


@pytest.mark.parametrize(
    ("year", "until"), [("2021,00", day("2026-11-30")), ("2 021", day("2026-11-30")), ("0", None)]
)
def test_a_year_kept_as_a_number(read, year, until):
    record = read(f"{PLAIN};Wodomierz;Stan;Rok legalizacji", ROW.replace(";3;", ";;") + f";G1;0;{year}")
    assert record.legalised_until == until


def test_a_year_of_legalisation_still_to_come_is_questioned(read):
    with pytest.raises(FaultySheet, match="Rok 2027 to chyba koniec legalizacji"):
        read(f"{PLAIN};Wodomierz;Stan;Rok legalizacji", ROW.replace(";3;", ";;") + ";G1;0;2027")


@pytest.mark.parametrize("placeholder", ["0", "RYCZAŁT"])
def test_a_placeholder_is_no_meter(read, placeholder):
    record = read(f"{PLAIN};Wodomierz;Stan", f"{ROW};{placeholder};0")
    assert (record.meter, record.flat_rate) == ("", 3)


def test_a_second_file_gives_no_strangers_meter_to_the_customer_of_that_number(db, read):
    import_register(db, EXPORT, ANSWERS)
    with pytest.raises(FaultySheet, match="Numer 1 ma już inny odbiorca: SOWA ADAM"):
        read(f"{PLAIN};Wodomierz;Stan", ROW.replace(";3;", ";;") + ";G1;0")


def test_a_worksheet_that_lacks_one_column_is_named(gmina, tmp_path):
    gmina.point(G1=0)
    book = openpyxl.Workbook()
    for row in (("Nr wodomierza", "Data", "Stan"), ("G1", "30.09.2022", 5)):
        book.active.append(row)
    book.create_sheet("Zalesie").append(("Nr wodomierza", "Stan"))
    book.save(tmp_path / "odczyty.xlsx")
    done = import_readings(gmina.db, tmp_path / "odczyty.xlsx", gmina.today)
    assert done.warnings == ["Pominięto arkusz „Zalesie”: brakuje w nim kolumny „Data odczytu”."]


def test_two_columns_with_one_header_get_their_own_meanings(gmina, tmp_path):
    gmina.point(G1=0)
    (tmp_path / "odczyty.csv").write_text("Licznik;Data;Stan;Stan\nG1;30.09.2022;0;5")
    import_readings(
        gmina.db, tmp_path / "odczyty.csv", gmina.today, Choices({"Stan": "", "Stan (2)": "Stan"})
    )
    assert gmina.meter("G1").readings[-1].value == 5
