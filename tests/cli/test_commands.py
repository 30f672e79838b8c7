import os
import subprocess
import sys

import pytest

from tests.support.commands import BILL, EXAMPLE, INIT
from tests.support.gmina import EXAMPLES, comparable, expected_invoices
from tests.support.pdf import page_texts, text_of

SUMS = {"net": "30484.39", "vat": "2438.72", "gross": "32923.11"}


def test_the_example_commands_give_every_expected_line(zdroj, tmp_path):
    *_, readings, bill, _, report = [zdroj(*command) for command in EXAMPLE]
    assert (readings["imported"], readings["skipped"]) == (52, 3)
    assert bill.items() >= (SUMS | {"issued": 42}).items()
    assert sorted(held["point"] for held in bill["held"]) == ["P16", "P32", "P48"]
    assert report.items() >= SUMS.items()
    listed = zdroj("invoices", "--period", "2022-Q3")
    assert comparable(listed) == expected_invoices()
    assert {(each["kind"], each["issue_date"], each["due_date"]) for each in listed} == {
        ("invoice", "2022-10-03", "2022-10-24")
    }
    assert len(page_texts(tmp_path / "faktury.pdf")) == 42
    assert "32 923,11" in text_of(tmp_path / "raport.pdf")

    assert zdroj(*BILL)["issued"] == 0
    late = ["G000016;01.10.2022;1700", "G000032;01.10.2022;1990", "G000048;01.10.2022;2240"]
    (tmp_path / "brakujące.csv").write_text("\n".join(["Nr wodomierza;Data odczytu;Stan", *late]))
    zdroj("import", "readings", "brakujące.csv")
    assert zdroj(*BILL).items() >= {"issued": 3, "held": []}.items()
    assert sorted(each["point"] for each in zdroj("invoices", "--period", "2022-Q3")[42:]) == [
        "P16",
        "P32",
        "P48",
    ]


def test_a_dry_run_shows_the_totals_and_keeps_nothing(zdroj, example):
    before = example.dump()
    assert zdroj(*BILL, "--dry-run").items() >= SUMS.items()
    assert example.dump() == before


def test_a_correction_is_listed_under_its_invoices_period(zdroj, gmina):
    gmina.point(G1=100)
    gmina.read("2022-09-30", G1=120)
    gmina.run()
    asked = ["correct", "WOD/1/2022", "--reason", "Pomyłka", "--issue-date", "2023-01-10"]
    lower = zdroj(*asked, "--reading", "G1=112")
    assert (
        lower.items() >= {"kind": "correction", "net": "-166.80", "vat": "-13.34", "gross": "-180.14"}.items()
    )
    assert lower["lines"][0] == {"service": "water", "quantity": "-8.00", "price": "5.76", "net": "-46.08"}
    assert zdroj(*asked, "--cancel")["gross"] == "-270.22"
    listed = zdroj("invoices", "--period", "2022-Q3")
    assert [each["number"] for each in listed] == ["WOD/1/2022", "WODK/1/2023", "WODK/2/2023"]


def test_prices_need_no_database(zdroj, tmp_path):
    first = zdroj("tariff", "prices", "sulmierzyce-2021")[0]
    assert first == {
        **{"service": "water", "group": "W1", "tariff_year": 1},
        **{"price_net": "5.63", "price_gross": "6.08", "fee_net": "0.00", "fee_gross": "0.00"},
    }
    assert not (tmp_path / "gmina.db").exists()


REGISTER = "Nr odbiorcy;Odbiorca;NIP;Adres;Kod pocztowy;Miejscowość;Grupa woda;Data stanu;Ryczałt m3\n"
READINGS = "Nr wodomierza;Data odczytu;Stan\n"


@pytest.mark.parametrize(
    ("kind", "sheet", "cause"),
    [
        ("customers", REGISTER + "99;Jan;;Polna 1;99-999;Łąkowo;W7;30.06.2022;3", "nie ma grupy „W7”"),
        (
            "customers",
            REGISTER + "99;Jan;1234567890;Polna 1;99-999;Łąkowo;W1;30.06.2022;3",
            "cyfra kontrolna",
        ),
        ("readings", READINGS + "X1;30.09.2022;5", "nie ma wodomierza X1"),
        ("readings", READINGS + "G000001;01.09.2022;120", "wcześniejsza niż data poprzedniego"),
        ("readings", READINGS + "G000001;01.10.2022;120", "niższy niż poprzedni"),
    ],
)
def test_a_faulty_sheet_is_refused_by_row_and_changes_nothing(zdroj, example, tmp_path, kind, sheet, cause):
    (tmp_path / "arkusz.csv").write_text(sheet, "utf-8")
    before = example.path.read_bytes()
    said = zdroj("import", kind, "arkusz.csv", code=1)
    assert "Wiersz 2, kolumna" in said
    assert cause in said
    assert example.path.read_bytes() == before


@pytest.mark.parametrize("command", [INIT, BILL, ["demo", "--no-window"]])
def test_a_file_that_is_no_database_is_refused_and_unchanged(zdroj, tmp_path, command):
    (tmp_path / "list.txt").write_text("To nie baza.")
    assert "nie jest bazą danych" in zdroj(*command, code=1, db="list.txt")
    assert (tmp_path / "list.txt").read_text() == "To nie baza."


def test_a_missing_database_is_not_created_by_billing(zdroj, tmp_path):
    assert "Nie ma bazy danych" in zdroj(*BILL, code=1)
    assert not (tmp_path / "gmina.db").exists()


def test_a_printout_never_overwrites_the_database(zdroj, example):
    example.run()
    assert "to baza danych" in zdroj("print", "--period", "2022-Q3", "--out", "gmina.db", code=1)
    assert len(example.documents()) == 42


@pytest.mark.parametrize("command", [["bill"], ["invoices", "--period", "2022-Q5"], ["nic"]])
def test_wrong_usage_exits_with_two_in_polish(zdroj, command):
    assert "Błąd:" in zdroj(*command, code=2)


def test_a_command_loads_no_qt_and_speaks_polish_in_any_locale(example):
    script = (
        "import sys; from zdroj.main import main; main(sys.argv[1:]); assert 'PySide6' not in sys.modules"
    )
    command = [sys.executable, "-c", script, "--db", example.path, *BILL]
    done = subprocess.run(command, env=os.environ | {"LC_ALL": "C"}, capture_output=True, check=True)
    assert "brutto 32\u00a0923,11\u00a0zł" in done.stdout.decode()


def test_an_import_names_the_columns_that_it_leaves_out(zdroj, gmina, tmp_path):
    gmina.point(G1=0)
    (tmp_path / "o.csv").write_text("Nr wodomierza;Data;Stan;Uwagi;Plomba\nG1;30.09.2022;5;pies;7", "utf-8")
    assert zdroj("import", "readings", "o.csv")["left_out"] == ["Uwagi", "Plomba"]


def test_a_command_names_the_options_that_explain_an_old_export(zdroj, gmina):
    command = ["import", "customers", str(EXAMPLES / "old-export.csv")]
    said = zdroj(*command, code=1)
    assert '--code "Rodzaj wodomierza:P=WARTOŚĆ"' in said
    assert '--value "Norma=WARTOŚĆ"' in said
    codes = ("Rodzaj wodomierza:p=odliczający", "Grupa ścieki:KAN=", "Grupa ścieki:0=")
    done = zdroj(*command, "--value=Norma=ubikacja, bez łazienki", *(f"--code={each}" for each in codes))
    assert [each["meter_kind"] for each in done["records"]] == ["main", "deduction", None, None]
