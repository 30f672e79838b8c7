import openpyxl
import pytest

from tests.support.clerk import Key
from tests.support.gmina import day

STAN, USE, REMARK = 5, 6, 8


@pytest.fixture
def clerk(gmina, at_desk):
    """Three houses that each used 23 m³ in the last quarter, and stand at 9 990."""
    for number in ("G1", "G2", "G3"):
        gmina.point(**{number: 9967})
    gmina.read("2022-09-30", G1=9990, G2=9990, G3=9990)
    gmina.run()
    clerk = at_desk(gmina.path, "2023-01-03")
    clerk.go("Odczyty")
    return clerk


def values(gmina):
    return [gmina.meter(number).readings[-1].value for number in ("G1", "G2", "G3")]


def test_digits_and_enter_save_each_house_at_once_and_enter_alone_skips_one(clerk, gmina):
    assert [row[3:5] for row in clerk.rows("Odczyty")] == [["9 990", "23"]] * 3
    clerk.keys("10010,5\n\n10020\n")
    assert values(gmina) == [10010.5, 9990, 10020]
    assert gmina.meter("G1").readings[-1].on == day("2023-01-03")
    assert [row[USE] for row in clerk.rows("Odczyty")] == ["20,5", "", "30"]
    assert "Odczytane: 2 z 3" in clerk.sees()


@pytest.mark.parametrize(
    ("typed", "warning"), [("9990", "Stan bez zmian"), ("10990", "Bardzo duże zużycie: 1 000 m³")]
)
def test_an_unchanged_or_high_value_is_saved_with_a_warning(clerk, gmina, typed, warning):
    """The usual use is for the 95 days up to today."""
    clerk.keys(f"{typed}\n")
    assert f"zapisano, ale sprawdź. {warning} (zwykle ok. 24 m³)" in clerk.sees()
    assert clerk.rows("Odczyty")[0][REMARK].startswith(warning)
    assert gmina.meter("G1").readings[-1].on == day("2023-01-03")


@pytest.mark.parametrize(("typed", "cause"), [("1001", "niższy niż poprzedni"), ("10x", "nie jest liczbą")])
def test_a_refused_value_stays_in_its_cell_to_be_typed_over(clerk, gmina, typed, cause):
    clerk.keys(f"{typed}\n")
    assert cause in clerk.sees()
    assert clerk.field("Stan").selectedText() == typed
    clerk.photograph("readings-refused")
    clerk.keys("10010\n10011\n")
    assert values(gmina) == [10010, 10011, 9990]


def test_a_roll_over_is_confirmed_with_one_click(clerk, gmina):
    clerk.keys("12\n")
    clerk.click("Licznik przeszedł przez zero")
    clerk.keys("10011\n")
    assert [row[STAN : USE + 1] for row in clerk.rows("Odczyty")] == [
        ["12", "22"],
        ["10 011", "21"],
        ["", ""],
    ]


def test_a_value_typed_without_enter_is_saved_on_leaving_the_screen(clerk, gmina):
    clerk.keys("10010")
    clerk.go("Start")
    assert values(gmina)[0] == 10010
    assert "1. Odczyty | 1 z 3" in clerk.sees()


def test_a_value_is_typed_over_or_deleted(clerk, gmina):
    clerk.keys("10010\n10020\n")
    clerk.press(Key.Key_Up)
    clerk.keys("10002\n")
    clerk.click_cell("Odczyty", "G1")
    clerk.press(Key.Key_Delete)
    clerk.click("Usuń")
    assert values(gmina) == [9990, 10002, 9990]


def test_a_date_outside_the_period_saves_nothing(clerk, gmina):
    clerk.fill({"Data odczytu": "30.09.2021"})
    clerk.keys("\n10010\n")
    assert "należą odczyty z dni 01.10.2022–14.01.2023" in clerk.sees()
    assert values(gmina)[0] == 9990


def test_the_unread_are_estimated_at_once_and_a_real_value_replaces_an_estimate(clerk, gmina):
    clerk.keys("10010\n")
    clerk.menu("Oszacuj", "Wszystkie bez odczytu (2)")
    clerk.click("Oszacuj", "OK")
    clerk.click_cell("Odczyty", "G3")
    clerk.keys("10005\n")
    assert [(row[STAN], row[REMARK]) for row in clerk.rows("Odczyty")] == [
        ("10 010", ""),
        ("10 013", "szacunek"),
        ("10 005", ""),
    ]


def test_the_readers_sheets_are_previewed_and_saved(clerk, tmp_path):
    clerk.menu("Arkusze dla inkasenta", "Do wydruku")
    clerk.photograph("route-sheets")
    clerk.click("Do Excela…")
    clerk.name_file(tmp_path / "trasy")
    rows = list(openpyxl.load_workbook(tmp_path / "trasy.xlsx").active.values)
    assert [row[2] for row in rows[-3:]] == ["G1", "G2", "G3"]
