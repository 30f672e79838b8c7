"""A year of three routes read in different months, through the window. All of it is invented.

Water is 5.00 net, and 6.00 from July; the fee is 9.20 a quarter. Each meter passes 1 m³ a day.
"""

from decimal import Decimal as D

from tests.support.books import assert_reports_agree
from tests.support.clerk import Key
from tests.support.gmina import Gmina, day, round_tariff
from tests.support.inspection import blemishes
from tests.support.pdf import page_texts
from zdroj.core.domain.common.periods import parse_period
from zdroj.core.services.office import check
from zdroj.core.services.reporting import quarter_figures
from zdroj.core.services.tariffs import tariffs

REGISTER = """Nr odbiorcy;Odbiorca;Adres;Kod pocztowy;Miejscowość;Trasa;Grupa woda;Nr wodomierza;\
Stan początkowy;Data stanu;Ryczałt m3
1;Anna Król;Górna 1;99-999;Górna;Górna;W1;G1;0;09.10.2025;
2;Jan Żak;Górna 2;99-999;Górna;Górna;W1;;;31.10.2025;6
3;Ewa Bąk;Dolna 1;99-999;Dolna;Dolna;W1;G2;0;10.11.2025;
4;Olga Lis;Rynek 1;99-999;Rynek;Rynek;W1;G3;0;07.12.2025;
"""
STARTS = {"Górna": day("2025-10-09"), "Dolna": day("2025-11-10"), "Rynek": day("2025-12-07")}
NETS = {
    "2026-Q1": [
        ("Anna Król", "479.20"),  # 94 days, and one fee
        ("Jan Żak", "99.20"),
        ("Ewa Bąk", "474.20"),
        ("Olga Lis", "459.20"),
        ("Olga Lis", "-1.33"),  # sold on 18.03: 13 of 90 days
        ("Olga Lis", "55.00"),
    ],
    "2026-Q2": [
        ("Anna Król", "459.20"),
        ("Jan Żak", "99.20"),
        ("Ewa Bąk", "454.20"),
        ("Piotr Nowy", "415.53"),  # 81 days, and a fee with those 13 days
    ],
    "2026-Q3": [
        ("Anna Król", "475.20"),  # 80 days at 5.00 and 11 at 6.00
        ("Jan Żak", "105.27"),  # 18 m³ over 61 and 31 days: 11.93 and 6.07
        ("Ewa Bąk", "676.23"),  # 50 and 69 days; a fee with June's 30 of 91 days
        ("Piotr Nowy", "538.20"),  # 23 and 69 days
    ],
    "2026-Q4": [
        ("Anna Król", "561.20"),
        ("Jan Żak", "117.20"),
        ("Ewa Bąk", "555.20"),
        ("Piotr Nowy", "555.20"),
    ],
}


class Office:
    def __init__(self, at_desk, path):
        self._at_desk, self._path, self.clerk, self.blemishes = at_desk, path, None, set()

    def morning(self, today):
        if self.clerk:
            self.clerk.on_rest = lambda: None
            self.clerk.window.close()
        self.clerk = clerk = self._at_desk(self._path, today)
        clerk.on_rest = lambda: self.blemishes.update(blemishes(clerk))
        return clerk

    def follow(self, route, step):
        self.clerk.go("Start")
        row = next(row for row in self.clerk.rows("Trasy") if row[0] == route)
        assert row[-1] == step, self.clerk.rows("Trasy")
        self.clerk.click_cell("Trasy", route, -1)

    def round(self, today, route, period):
        """Reads, bills and prints one route, by the start screen's links alone."""
        clerk = self.morning(today)
        clerk.photograph(f"routes-start-{today}")
        self.follow(route, "Wpisz odczyty")
        assert f"Odczyty: {period}" in clerk.sees()
        clerk.keys(f"{(day(today) - STARTS[route]).days}\n")
        self.follow(route, "Wystaw faktury")
        clerk.click("Wystaw faktury")
        assert f"Okres: {period}.\nTrasy: {route}." in clerk.sees()
        clerk.click("Wystaw")
        self.follow(route, "Drukuj faktury")
        clerk.click("Zapisz PDF")
        clerk.press(Key.Key_Return)
        assert "4. Do wydruku | 0" in clerk.sees()


def test_a_year_of_three_routes(at_desk, tmp_path):
    gmina = Gmina(tmp_path / "gmina.db", round_tariff(), "2025-07-01")
    (tmp_path / "wykaz.csv").write_text(REGISTER, "utf-8")
    office = Office(at_desk, gmina.path)
    clerk = office.morning("2026-01-08")
    clerk.click("Wczytaj kartotekę")
    clerk.name_file(tmp_path / "wykaz.csv")
    clerk.click("Wczytaj")
    assert [clerk.field(route).currentText().split(",")[0] for route in STARTS] == [
        "styczeń",
        "luty",
        "marzec",
    ]
    clerk.photograph("routes-offer")
    clerk.click("Zapisz")

    office.round("2026-01-11", "Górna", "listopad 2025–styczeń 2026")
    office.round("2026-02-11", "Dolna", "grudzień 2025–luty 2026")
    office.round("2026-03-07", "Rynek", "I kwartał 2026")
    clerk = office.morning("2026-03-19")
    clerk.search("olga")
    clerk.menu("Umowa", "Zmiana właściciela")
    clerk.fill({"Ostatni dzień": "18.03.2026", "Stan wodomierza G3": "101", "Nazwisko": "Piotr Nowy\n"})
    assert [row[2] for row in clerk.rows("Dokumenty")] == ["-1,33", "55,00", "53,67"]
    clerk.photograph("routes-sale")
    clerk.click("Wystaw", "Zapisz PDF")
    clerk.name_file(tmp_path / "sprzedaż.pdf")

    clerk = office.morning("2026-04-02")
    clerk.click("Raport")
    assert clerk.rows("Według usług")[-1][2] == "1 565,47"
    clerk.click("Zamknij kwartał")
    clerk.press(Key.Key_Return)
    office.round("2026-04-11", "Górna", "luty–kwiecień 2026")
    office.round("2026-05-11", "Dolna", "marzec–maj 2026")
    office.round("2026-06-07", "Rynek", "II kwartał 2026")

    clerk = office.morning("2026-07-01")
    tariffs.save_tariff_file(round_tariff(water="6.00"), tmp_path / "nowa.toml")
    clerk.go("Ustawienia")
    clerk.menu("Nowa taryfa", "Z pliku")
    clerk.name_file(tmp_path / "nowa.toml")
    clerk.click("Wprowadź")
    clerk.fill({"Obowiązuje od": "01.07.2026\n"})
    clerk.tab("Trasy")
    clerk.click_cell("Trasy ustalają", "Dolna")
    clerk.click("Zmień")
    clerk.fill({"Miesiące odczytu": "marzec"})
    clerk.click("Zapisz")

    office.round("2026-07-11", "Górna", "maj–lipiec 2026")
    for route in ("Dolna", "Rynek"):
        office.round("2026-09-07", route, "III kwartał 2026")
    office.round("2026-10-11", "Górna", "sierpień–październik 2026")
    for route in ("Dolna", "Rynek"):
        office.round("2026-12-07", route, "IV kwartał 2026")

    for code, nets in NETS.items():
        assert [(each.buyer.party.name, f"{each.total.net:.2f}") for each in gmina.documents(code)] == nets
        with quarter_figures.opened(gmina.db, parse_period(code)) as figures:
            assert sum(sale.total.net for sale in figures.figures.sales) == sum(D(net) for _, net in nets)
            assert figures.figures.unbilled == []
        assert_reports_agree(gmina.db, parse_period(code))
    assert sum(len(page_texts(pdf)) for pdf in tmp_path.glob("Faktury*.pdf")) == 16
    assert (check.problems(gmina.db), office.blemishes) == ([], set())
