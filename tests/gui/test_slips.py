"""Slips, and the way back from each. Water is 5.00 net, with a fee of 9.20 a quarter."""

from decimal import Decimal as D

import pytest

from tests.support.clerk import Key
from tests.support.gmina import Gmina, day, person, round_tariff
from tests.support.statements import entry, statement
from zdroj.core.domain.common.periods import parse_period
from zdroj.core.services.billing import contracts, corrections, invoices, supply, undoing
from zdroj.core.services.billing.corrections import Request
from zdroj.core.services.office import check
from zdroj.core.services.register import readings, routes
from zdroj.core.services.register.handovers import Handover
from zdroj.core.services.reporting.overview import overview


@pytest.fixture
def gmina(tmp_path):
    """Four houses on three routes, read on 30.09.2026 at 10, 20, 30 and 40 m³."""
    gmina = Gmina(tmp_path / "gmina.db", round_tariff(), "2026-01-01")
    for number, route in enumerate("AABC", 1):
        gmina.point(
            gmina.customer(f"Osoba {number}"), since="2026-06-30", sewage="", route=route, **{f"G{number}": 0}
        )
    gmina.read("2026-09-30", G1=10, G2=20, G3=30, G4=40)
    yield gmina
    assert check.problems(gmina.db) == []


def billed(gmina, period="2026-Q3"):
    return [each.point_numbers[0] for each in gmina.documents(period)]


@pytest.mark.parametrize("takes_months", [True, False])
def test_a_reading_typed_after_moving_in_is_dated_today_in_its_routes_period(at_desk, tmp_path, takes_months):
    gmina = Gmina(tmp_path / "gmina.db", round_tariff(), "2025-01-01")
    for number, since in enumerate(("2025-10-09", "2025-11-09", "2025-12-09"), 1):
        gmina.point(since=since, route=f"Trasa {number}", **{f"G{number}": 0})
    if takes_months:
        routes.set_months(gmina.db, {"Trasa 1": 10, "Trasa 2": 11, "Trasa 3": 12})
    clerk = at_desk(gmina.path, "2026-02-11")
    clerk.go("Odczyty")
    clerk.fill({"Trasa": "Trasa 2"})
    assert f"Odczyty: {'grudzień 2025–luty 2026' if takes_months else 'I kwartał 2026'}" in clerk.sees()
    clerk.click_cell("Odczyty", "G2")
    clerk.keys("25\n")
    assert "Data odczytu: 11.02.2026" in clerk.sees()
    assert gmina.meter("G2").readings[-1].on == day("2026-02-11")


def test_readings_typed_long_after_their_round_need_their_date(gmina, at_desk):
    readings.remove_reading(gmina.db, gmina.meter("G1").id, day("2026-09-30"))
    clerk = at_desk(gmina.path, "2026-10-20")
    clerk.go("Odczyty")
    assert "Do tego okresu należą odczyty z dni 01.07.2026–14.10.2026" in clerk.sees()
    clerk.keys("12\n")
    assert "nie zapisano" in clerk.sees()
    clerk.press(Key.Key_Escape)
    clerk.fill({"Data odczytu": "29.09.2026\n"})
    clerk.keys("12\n")
    assert gmina.meter("G1").readings[-1].on == day("2026-09-29")


def test_several_routes_a_selection_and_one_invoice_held_back(gmina, at_desk):
    clerk = at_desk(gmina.path, "2026-10-03")
    clerk.go("Rozliczenie")
    clerk.field("Trasa").setFocus()
    clerk.press(Key.Key_End)
    clerk.click("A", "C", "Wybierz")
    assert [row[0] for row in clerk.rows("Faktury")] == ["P1", "P2", "P4"]
    clerk.click_cell("Faktury", "P2")
    clerk.click("Wstrzymaj fakturę")
    clerk.keys("reklamacja\n")
    clerk.click_cell("Faktury", "P4")
    clerk.click("Wystaw tylko zaznaczone")
    clerk.press(Key.Key_Return)
    assert billed(gmina) == ["P4"]
    clerk.click("Wystaw faktury", "Wystaw")
    assert billed(gmina) == ["P4", "P1"]

    clerk = at_desk(gmina.path, "2027-01-05")
    assert ["A", "III kwartał 2026", "", "1", "", "", "1", "Drukuj faktury"] in clerk.rows("Trasy")
    clerk.go("Rozliczenie")
    clerk.fill({"Okres": "III kwartał 2026"})
    clerk.tab("Wstrzymane")
    assert clerk.rows("Wstrzymane")[0][3:] == ["Wstrzymany ręcznie: reklamacja", "Zwolnij"]
    clerk.click_cell("Wstrzymane", "P2", -1)
    assert [row[0] for row in clerk.rows("Faktury")] == ["P2", "P3"]


def test_enter_does_not_issue_while_anything_is_unusual(gmina, at_desk):
    gmina.read("2026-12-31", G1=20, G2=2000, G3=60, G4=80)
    clerk = at_desk(gmina.path, "2027-01-04")
    clerk.fill({"Okres": "IV kwartał 2026"})
    clerk.click("Wystaw faktury", "Wystaw faktury")
    for words in (
        "Okres: IV kwartał 2026.",
        "Trasy: A, B, C.",
        "Największa faktura: 10 819,87 zł, Osoba 2.",
        "wcześniejszy okres (III kwartał 2026) nie został rozliczony",
        "niesprawdzone ostrzeżenia (1): Osoba 2.",
    ):
        assert words in clerk.sees()
    clerk.photograph("slips-confirmation")
    clerk.press(Key.Key_Return)
    assert billed(gmina, "2026-Q4") == []

    gmina.run("2026-Q3")
    clerk = at_desk(gmina.path, "2027-01-04")
    clerk.click("Sprawdź", "Wystaw faktury")
    clerk.press(Key.Key_Return)
    assert billed(gmina, "2026-Q4") == []
    clerk.click("Sprawdzone", "Wystaw faktury")
    clerk.press(Key.Key_Return)
    assert len(billed(gmina, "2026-Q4")) == 4


def test_what_is_unprinted_stays_in_sight_after_a_statement_and_in_any_period(gmina, at_desk, tmp_path):
    clerk = at_desk(gmina.path, "2027-01-05")
    clerk.click("Wystaw faktury", "Wystaw faktury", "Wystaw")
    (tmp_path / "w.sta").write_text(statement(entry("10", "za wodę", "270105", "KTOŚ", "")), "cp852")
    clerk.go("Wpłaty")
    clerk.click("Wczytaj wyciąg")
    clerk.name_file(tmp_path / "w.sta")
    clerk.click("Wczytaj")
    clerk.go("Start")
    assert "Do zrobienia: III kwartał 2026" in clerk.sees()
    assert "4. Do wydruku | 4" in clerk.sees()
    clerk.fill({"Okres": "IV kwartał 2026"})
    assert "4. Do wydruku | 4" in clerk.sees()
    clerk.click("Drukuj faktury", "Nie drukuj", "Uznaj")
    assert invoices.unprinted(gmina.db) == []


def test_a_resumption_in_a_mistyped_year_is_questioned_and_can_be_mended(gmina, at_desk):
    supply.suspend(gmina.db, 1, Handover(day("2026-09-30"), {gmina.meter("G1").id: D(10)}))
    clerk = at_desk(gmina.path, "2026-11-02")
    clerk.search("G1")
    clerk.menu("Umowa", "Wznów")
    clerk.keys("01.04.2062\n\n")
    assert "Data 01.04.2062 wypada za 35 lat. Popraw ją albo potwierdź." in clerk.sees()
    clerk.photograph("slips-far-date")
    clerk.click("Tak, ta data", "Wznów")
    assert "Umowa zawieszona od 01.10.2026 do 31.03.2062" in clerk.sees()
    clerk.menu("Pomyłka", "Popraw zawieszenie")
    clerk.fill({"Wznowienie": "01.11.2026\n"})
    assert gmina.get_point(1).suspensions[0].last == day("2026-10-31")


@pytest.mark.parametrize(("answer", "documents"), [("Wszystkie wydruki", 0), ("Wydruki zostały", 8)])
def test_a_printed_run_is_undone_by_what_the_clerk_says_of_its_copies(gmina, at_desk, answer, documents):
    gmina.run("2026-Q3")
    invoices.mark_printed(gmina.db, [1], day("2026-10-03"))
    clerk = at_desk(gmina.path, "2026-10-05")
    clerk.go("Rozliczenie")
    clerk.click("Cofnij rozliczenie", answer)
    clerk.photograph("slips-undo")
    clerk.click("Dalej")
    clerk.photograph(f"slips-undo-{documents}")
    clerk.click("Cofnij")
    assert (len(clerk.rows("Faktury")), len(billed(gmina))) == (4, documents)
    if not documents:
        clerk.go("Faktury")
        clerk.click("Także anulowane")
        assert [row[-1] for row in clerk.rows("Faktury")[:-1]] == ["anulowana"] * 4


def test_a_sale_of_the_wrong_house_is_taken_back_from_the_buyers_card(gmina, at_desk):
    gmina.run("2026-Q3")
    handover = Handover(day("2026-09-17"), {gmina.meter("G1").id: D(8)})
    contracts.hand_over(
        gmina.db, 1, handover, person("Jan Nowy", "N1"), Request("Sprzedaż", day("2026-10-04"))
    )
    clerk = at_desk(gmina.path, "2026-10-05")
    clerk.search("nowy")
    clerk.menu("Pomyłka", "Popraw zmianę właściciela z 17.09.2026")
    clerk.photograph("slips-handover")
    clerk.fill({"Stan wodomierza G1": "9\n"})
    assert clerk.rows("Dokumenty")[0][2] == "5,00"
    clerk.click("Wystaw", "Zamknij")
    clerk.menu("Pomyłka", "Cofnij zmianę właściciela")
    clerk.click("Dalej")
    assert clerk.rows("Dokumenty")[0][2] == "6,30"  # 1 m³, and 13 of 92 days
    clerk.click("Wystaw", "Zamknij")
    assert "Osoba 1" in clerk.sees()
    clerk.photograph("slips-card")
    assert gmina.owes(1, "2026-10-05")[0] == "63.94"


def test_a_correction_dated_in_a_mistyped_year_is_redated_from_the_card(gmina, at_desk):
    gmina.run("2026-Q3")
    corrections.cancel(gmina.db, "WOD/1/2026", Request("Omyłka", day("2062-10-05")))
    clerk = at_desk(gmina.path, "2026-10-05")
    clerk.search("G1")
    clerk.menu("Koryguj", "Popraw datę wystawienia")
    clerk.click("Dalej", "Wystaw", "Zamknij")
    assert [row[:2] for row in clerk.rows("Faktury")[:2]] == [
        ["WODK/1/2026", "III kwartał 2026"],
        ["WODK/1/2062", "anulowana"],
    ]
    assert gmina.owes(1, "2026-10-05")[0] == "0.00"


@pytest.mark.parametrize("earlier", ["2026-09-30", "2026-10-10", "2026-10-25"])
def test_a_new_reading_never_replaces_the_last_rounds_unbilled_one(gmina, at_desk, earlier):
    readings.remove_reading(gmina.db, gmina.meter("G1").id, day("2026-09-30"))
    gmina.read(earlier, G1=10)
    clerk = at_desk(gmina.path, "2026-12-29")
    clerk.fill({"Okres": "IV kwartał 2026"})
    clerk.go("Odczyty")
    clerk.click_cell("Odczyty", "G1")
    clerk.keys("25\n")
    stored = [(each.on, each.value) for each in gmina.meter("G1").readings[1:]]
    assert stored == [(day(earlier), 10), (day("2026-12-29"), 25)]


def test_enter_does_not_issue_a_final_invoice_for_a_very_high_use(gmina, at_desk):
    gmina.run("2026-Q3")
    clerk = at_desk(gmina.path, "2026-10-20")
    clerk.search("osoba 1")
    clerk.menu("Umowa", "Zakończ")
    clerk.fill({"Stan wodomierza G1": "1200\n"})
    assert "Bardzo duże zużycie: 1 190" in clerk.sees().replace("\xa0", " ")
    clerk.press(Key.Key_Return)
    assert gmina.get_point(1).contracts[0].last_day is None


def test_start_counts_a_final_invoice_in_its_route_and_no_period_billed_elsewhere(tmp_path):
    gmina = Gmina(tmp_path / "gmina.db", round_tariff(), "2025-01-01")
    for name in ("G1", "G2"):
        gmina.point(since="2025-11-12", route="A", **{name: 0})
    routes.set_months(gmina.db, {"A": 11})
    contracts.end_contract(gmina.db, 1, Handover(day("2026-02-10"), {1: D(5)}), day("2026-02-10"))
    gmina.read("2026-02-12", G2=9)

    def rows():
        found = overview(gmina.db, parse_period("2026-Q1"), day("2026-02-16"))
        return [(each.period, each.unprinted) for each in found.routes]

    winter = parse_period("2025-12..2026-02")
    assert rows() == [(winter, 1)]
    gmina.run("2025-12..2026-02", "2026-02-16")
    contracts.end_contract(gmina.db, 2, Handover(day("2026-02-14"), {2: D(9)}), day("2026-02-16"))
    undoing.undo_run(gmina.db, winter, Request("Pomyłka", day("2026-02-16")))
    assert rows() == [(winter, 1)]
