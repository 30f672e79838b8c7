"""Routes with their own months, by commands. Water is 5.00 net, with a fee of 9.20 a quarter."""

from datetime import date

import pytest

from tests.support.gmina import Gmina, round_tariff

HEADER = "Nr odbiorcy;Odbiorca;Adres;Kod pocztowy;Miejscowość;Grupa woda;Nr punktu;Trasa;Nr wodomierza;"
HEADER += "Stan początkowy;Data stanu;Ryczałt m3"
ROWS = [
    "A1;Górna;G1;100;09.10.2025;",
    "A2;Górna;G2;0;10.10.2025;",
    "B1;Dolna;;;30.11.2025;6",
    "C1;Rynek;;;31.12.2025;3",
]
JANUARY = ["--period", "2025-11..2026-01", "--issue-date", "2026-01-12"]


@pytest.fixture
def move_in(zdroj, tmp_path):
    def run(*rows):
        Gmina(tmp_path / "gmina.db", round_tariff(), "2024-01-01")
        lines = [f"{n};Osoba {n};Polna {n};99-999;Łąkowo;W1;{row}" for n, row in enumerate(rows, 1)]
        (tmp_path / "k.csv").write_text("\n".join([HEADER, *lines]), "utf-8")
        return zdroj("import", "customers", "k.csv")

    return run


@pytest.fixture
def read_in_january(zdroj, move_in, tmp_path):
    offered = move_in(*ROWS)["routes"]
    (tmp_path / "o.csv").write_text("Nr wodomierza;Data odczytu;Stan\nG1;11.01.2026;130\nG2;11.01.2026;10")
    zdroj("import", "readings", "o.csv")
    zdroj("route", "set", "górna", "--read-month", 1, "--reader", "Jan")
    return offered


def test_a_route_taken_over_is_billed_one_fee_and_no_other_route_with_it(zdroj, read_in_january):
    assert {each["route"]: each["read_month"] for each in read_in_january} == {
        "Górna": 10,
        "Dolna": 11,
        "Rynek": 12,
    }
    zdroj("route", "set", "Dolna", "--read-month", 11)
    assert (
        zdroj("bill", "--period", "2025-08..2025-10", "--issue-date", "2025-11-03").items()
        >= {"issued": 0, "held": []}.items()
    )
    assert zdroj("bill", *JANUARY)["issued"] == 2
    first, _ = zdroj("invoices", "--period", "2026-Q1")
    assert [(line["quantity"], line["net"]) for line in first["lines"]] == [
        ("30.00", "150.00"),
        ("1.00", "9.20"),
    ]
    quarter = zdroj("bill", "--period", "2026-Q1", "--issue-date", "2026-04-01")
    assert (quarter["issued"], quarter["net"]) == (1, "54.20")
    report = zdroj("report", "quarterly", "--period", "2026-Q1")
    assert (report["net"], [each["point"] for each in report["not_billed"]]) == ("272.60", ["B1"])
    assert len(zdroj("invoices", "--period", "2026-Q1")) == 3
    assert zdroj("print", "--period", "2026-Q1", "--route", "Górna", "--out", "f.pdf")["printed"] == 2
    assert zdroj("route", "list")[1] == {"route": "Górna", "read_month": 1, "reader": "Jan", "points": 2}


def test_a_run_is_narrowed_and_taken_back(zdroj, read_in_january):
    assert zdroj("bill", *JANUARY, "--route", "Górna", "--except", "A2")["net"] == "159.20"
    undo = ["undo-run", "--period", "2025-11..2026-01", "--reason", "Pomyłka", "--issue-date", "2026-01-13"]
    assert zdroj(*undo, "--route", "Górna").items() >= {"annulled": 1, "corrected": 0}.items()
    assert zdroj("invoices", "--period", "2026-Q1") == []
    assert zdroj("bill", *JANUARY)["issued"] == 2
    assert zdroj(*undo, "--sent").items() >= {"annulled": 0, "corrected": 2}.items()
    misfit = zdroj("bill", "--period", "2026-Q1", "--issue-date", "2026-04-01", "--route", "Górna")
    assert "Jej okres to listopad 2025–styczeń 2026" in " ".join(misfit["notices"])
    assert zdroj("check")["ok"]


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        (["bill", *JANUARY, "--route", "Leśna"], "Nie ma trasy „Leśna”. Są: Dolna, Górna, Rynek."),
        (["bill", *JANUARY, "--except", "X9"], "Nie ma punktu o numerze „X9”"),
        (["route", "set", "Górna", "--read-month", 13], "od 1 do 12"),
        (["undo-run", *JANUARY, "--reason", "x"], "nie ma rozliczenia"),
    ],
)
def test_what_does_not_exist_is_named(zdroj, read_in_january, command, cause):
    assert cause in zdroj(*command, code=1)


def test_a_date_in_a_mistyped_year_gets_a_notice_and_can_be_mended(zdroj, read_in_january):
    year = date.today().year + 36
    billed = zdroj("bill", *JANUARY[:3], f"{year}-01-12")
    assert f"Data 12.01.{year} wypada za 3" in billed["notices"][-1]
    assert (
        zdroj("redate", f"WOD/1/{year}", "--reason", "Zły rok", "--issue-date", "2026-01-12")["number"]
        == "WOD/1/2026"
    )
    assert zdroj("undo-run", *JANUARY, "--reason", "Zły rok")["annulled"] == 2


def test_a_registers_date_in_a_mistyped_year_is_a_warning_and_is_listed(zdroj, move_in):
    rows = [f"P{n};;;;30.06.2025;6" for n in range(1, 4)]
    imported = move_in(*rows, "DALEKI;;;;30.06.2095;6", "STARY;;;;30.06.2024;6")
    assert [each.partition(":")[0] for each in imported["warnings"]] == ["Punkt DALEKI", "Punkt STARY"]
    billed = zdroj("bill", "--period", "2025-Q3", "--issue-date", "2025-10-03")
    assert [each["point"] for each in billed["warnings"]] == ["DALEKI", "STARY"]
    assert zdroj("report", "quarterly", "--period", "2025-Q3")["not_billed"] == [
        {"point": "DALEKI", "reason": "Rozliczanie zaczyna się dopiero 01.07.2095."}
    ]


def test_the_demo_reads_its_villages_in_turn(zdroj):
    zdroj("demo", "--no-window", "--points", 120, "--years", 1)
    assert len({each["read_month"] for each in zdroj("route", "list")}) == 3


def test_the_report_lists_a_mistyped_year_even_when_most_points_have_it(zdroj, move_in):
    move_in("P1;;;;30.06.2025;6", "P2;;;;30.06.2062;6", "P3;;;;30.06.2062;6")
    zdroj("bill", "--period", "2025-Q3", "--issue-date", "2025-10-03")
    listed = zdroj("report", "quarterly", "--period", "2025-Q3")["not_billed"]
    assert [each["point"] for each in listed] == ["P2", "P3"]
