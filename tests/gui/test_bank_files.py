from decimal import Decimal as D

from tests.support.clerk import Key
from tests.support.gmina import day
from tests.support.layouts import LAYOUTS
from zdroj.core.services.importing.import_bank import import_bank
from zdroj.core.services.receivables import bank

PAID = day("2022-10-12"), D("50.00"), "WOD/1/2022", "ANNA KRÓL", "59102055580000810200471133"


def test_a_doubtful_repeat_is_shown_beside_its_twin_and_takes_more_than_enter(gmina, at_desk, tmp_path):
    gmina.charge(gmina.customer(), 50, "2022-10-03")
    for layout, paid in (("MT940", PAID), ("PKO", (day("2022-10-11"), *PAID[1:]))):
        (tmp_path / "plik").write_bytes(LAYOUTS[layout]([paid]))
        import_bank(gmina.db, tmp_path / "plik")
    clerk = at_desk(gmina.path, "2022-10-14")
    clerk.go("Wpłaty")
    clerk.tab("Wyciągi z banku")
    assert "wczytano już przelew z 12.10.2022: ANNA KRÓL" in clerk.sees()
    clerk.photograph("repeat")
    clerk.keys("\n\n")
    assert len(bank.waiting(gmina.db)) == 1
    clerk.click_cell("Przelewy do wyjaśnienia", "50,00")
    clerk.press(Key.Key_Delete)
    assert (bank.waiting(gmina.db), gmina.owes(1, "2022-10-14")[0]) == ([], "0.00")
