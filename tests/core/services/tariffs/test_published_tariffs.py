"""A mixed register under each published tariff. The amounts are worked out from its document."""

from decimal import Decimal as D

import pytest

from tests.support.gmina import Gmina, day, lines, totals
from tests.support.pdf import text_of
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.periods import parse_period
from zdroj.core.domain.tariffs.tariff import Service
from zdroj.core.services.billing import corrections, runs, special_terms
from zdroj.core.services.billing.corrections import Request
from zdroj.core.services.importing.import_register import import_register
from zdroj.core.services.register import cards
from zdroj.core.services.reporting import overview
from zdroj.core.services.tariffs.price_list import sale_items
from zdroj.reports.billing.invoice_pdf import invoices_pdf


@pytest.fixture
def town(tmp_path):
    def set_up(tariff, starts_on, as_of, more_columns, *rows):
        """Each row: point, water and sewage groups, meter, kind, value, flat rate, further columns."""
        gmina = Gmina(tmp_path / "miasto.db", tariff, starts_on)
        header = "Nr odbiorcy;Odbiorca;Adres;Kod pocztowy;Miejscowość;Data stanu;Nr punktu;Grupa woda;"
        header += f"Grupa ścieki;Nr wodomierza;Rodzaj wodomierza;Stan początkowy;Ryczałt m3{more_columns}"
        who = "{0};Odbiorca {0};ul. Polna {0};99-999;Łąkowo;" + as_of
        sheet = [header, *(f"{who.format(row.split(';')[0])};{row}" for row in rows)]
        (tmp_path / "k.csv").write_text("\n".join(sheet), "utf-8")
        import_register(gmina.db, tmp_path / "k.csv")
        gmina.ids = {row.place.number: row.point_id for row in cards.register_rows(gmina.db, day(as_of))}
        return gmina

    return set_up


def billed(gmina, period):
    gmina.run(period)
    return {each.point_numbers[0]: each for each in gmina.documents(period)}


def test_sulmierzyce_into_its_third_year(town):
    gmina = town(
        *("sulmierzyce-2021", "2021-08-01", "2023-06-30", ""),
        *("A;W2;K2;G1;;0;", "A;W2;K2;F1;ściekomierz;0;", "B;W1;K1;;;;3"),
    )
    gmina.read("2023-09-30", G1=92, F1=46)
    invoices = billed(gmina, "2023-Q3")
    # July is 31 of 92 days.
    assert lines(invoices["A"]) == [
        ("water", "31", "5.81", "180.11"),
        ("water", "61", "5.94", "362.34"),
        ("sewage", "15.5", "15.17", "235.14"),
        ("sewage", "30.5", "15.38", "469.09"),
    ]
    assert [line[1:] for line in lines(invoices["B"])] == [
        ("3.03", "5.76", "17.45"),
        ("5.97", "5.89", "35.16"),
        ("3.03", "15.09", "45.72"),
        ("5.97", "15.30", "91.34"),
    ]


@pytest.fixture
def borne(town):
    gmina = town(
        *("borne-sulinowo-2023", "2023-06-11", "2024-05-31", ";Punkt nadrzędny"),
        "L1;WSB-P-WŚ;Ś-P-WŚ;M1;lokalowy;0;;BLOK",
        "L2;WSB-R-WŚ;Ś-R-WŚ;;;;6;BLOK",
        "BLOK;WSB-WG-WŚ;Ś-WG/UP-WŚ;G1;;100;;",
        "PUSTY;WPO-WG-W;;G2;;50;;",
        "STUDNIA;;S-WG/UP-S;S1;własne ujęcie;10;;",
    )
    gmina.read("2024-06-30", G1=130, G2=50, S1=13)
    return gmina


def test_borne_sulinowo_with_a_block_of_flats(borne):
    borne.read("2024-06-30", M1=15)
    invoices = billed(borne, "2024-06")
    # 10 of June's 30 days are in the first year.
    assert lines(invoices["L1"]) == [
        ("water", "5", "6.37", "31.85"),
        ("water", "10", "6.41", "64.10"),
        ("sewage", "5", "17.60", "88.00"),
        ("sewage", "10", "17.91", "179.10"),
        ("water_fee", "0.333333", "3.55", "1.18"),
        ("water_fee", "0.666667", "3.77", "2.51"),
        ("sewage_fee", "0.333333", "3.55", "1.18"),
        ("sewage_fee", "0.666667", "3.77", "2.51"),
    ]
    # 2 × 6.37 + 4 × 6.41 + 2 × 17.60 + 4 × 17.91 + 0.57 + 1.26 + 0.64 + 1.40
    assert invoices["L2"].total.net == D("149.09")
    # 30 − 15 − 6 = 9 m³: 19.11 + 38.46 + 52.80 + 107.46, and fees of 1.24 + 2.61 + 1.31 + 2.75
    assert totals(invoices["BLOK"]) == ("225.74", "18.06", "243.80")
    assert totals(invoices["PUSTY"]) == ("7.55", "0.60", "8.15")
    assert invoices["STUDNIA"].total.net == D("17.60") + D("35.82") + D("2.49") + D("5.27")
    assert "Odliczono 21 m³ rozliczone w lokalach (L1: 15 m³, L2: 6 m³)" in text_of(
        invoices_pdf([invoices["BLOK"]])
    )
    assert "M1 lokalowy" in text_of(invoices_pdf([invoices["L1"]]))


def test_a_building_waits_for_its_flats_and_follows_their_corrections(borne):
    held = {each.place.number: each.reason for each in borne.run("2024-06").held}
    assert held.keys() == {"L1", "BLOK"}
    assert "lokale w budynku: L1" in held["BLOK"]
    borne.read("2024-06-30", M1=15)
    number = billed(borne, "2024-06")["L1"].number
    issued = corrections.correct_readings(borne.db, number, {"M1": D(12)}, Request("Błąd", day("2024-07-05")))
    water = [sum(line.quantity for line in each.changes() if line.service == "water") for _, each in issued]
    assert ([each.point_numbers for _, each in issued], water) == ([["L1"], ["BLOK"]], [-3, 3])
    with pytest.raises(Refusal, match="był już odliczany"):
        special_terms.set_building(borne.db, borne.ids["L1"], None)


def test_flats_that_used_more_than_the_building_hold_it_until_the_next_month_evens_out(borne):
    borne.read("2024-06-30", M1=26)
    (held,) = borne.run("2024-06").held
    assert "o 2 m³ więcej" in held.reason.replace("\xa0", " ")
    borne.read("2024-07-31", M1=30, G1=150)
    assert billed(borne, "2024-07")["BLOK"].sections[0].quantity(Service.WATER) == 50 - 30 - 12


def test_bialystok_with_two_cycles_groups_that_end_and_the_fire_brigade(town):
    gmina = town(
        *("bialystok-2024", "2024-06-11", "2025-05-31", ""),
        *("A;W2;S2;G1;;0;", "B;W5;S1;G2;;0;", "B;W5;S1;G3;;0;", "STRAŻ;W9;;;;;"),
    )
    gmina.point(since="2024-12-31", water="W4", sewage="S4", G4=0)
    gmina.point(since="2024-12-31", water="", sewage="S5", flat=3)
    gmina.read("2025-06-30", G1=30, G2=3, G3=3, G4=181)
    special_terms.declare_use(gmina.db, gmina.ids["STRAŻ"], day("2025-06-20"), D(40), "pożar łąki")
    waiting = overview.overview(gmina.db, parse_period("2025-06"), day("2025-07-03"))
    assert waiting.other_periods == {parse_period("2025-H1"): 2}
    assert "e-fakturą, a ich odbiorcy nie mają adresu e-mail: A, B." in waiting.run.notices[0]

    monthly = billed(gmina, "2025-06")
    assert monthly.keys() == {"A", "B", "STRAŻ"}
    assert [(line.group, line.price, line.net) for line in monthly["A"].lines] == [
        (group, D(price), D(net))
        for group, price, net in [
            ("W2", "5.37", "53.70"),
            ("W1", "5.36", "107.20"),
            ("S2", "5.99", "59.90"),
            ("S1", "5.91", "118.20"),
            ("W2", "5.84", "1.95"),
            ("W1", "5.32", "3.55"),
            ("S2", "5.84", "1.95"),
            ("S1", "5.32", "3.55"),
        ]
    ]
    # Two meters are read, so each fee is due twice: 2/3 × 5.23 and 4/3 × 5.32.
    assert [line[3] for line in lines(monthly["B"])] == [
        "10.78",
        "21.52",
        "11.98",
        "23.64",
        *["3.49", "7.09"] * 2,
    ]
    assert [line[3] for line in lines(monthly["STRAŻ"])] == ["215.20", "2.78", "5.67"]

    metered, flat = billed(gmina, "2025-H1").values()
    # 161 of 181 days are in the first year.
    assert [line[3] for line in lines(metered)] == [
        "864.57",
        "107.20",
        "964.39",
        "118.20",
        *["5.19", "0.69"] * 2,
    ]
    assert [line[1:] for line in lines(flat)][:2] == [("16.01", "5.99", "95.90"), ("1.99", "5.91", "11.76")]
    assert [line[3] for line in lines(flat)][2:] == ["7.43", "0.94"]

    special_terms.declare_use(gmina.db, gmina.ids["STRAŻ"], day("2025-06-02"), D(10), "zgłoszone po fakturze")
    assert lines(billed(gmina, "2025-07")["STRAŻ"])[0] == ("water", "10", "5.39", "53.90")


def test_walbrzych_with_deduction_meters_and_rainwater(town):
    gmina = town(
        *("walbrzych-2024", "2024-06-01", "2025-04-30", ";Powierzchnia m2;Opad mm"),
        *("DOM;2DWKG;2DWKG;G1;;0;;;", "DOM;2DWKG;2DWKG;O1;odliczający;0;;;"),
        *("FIRMA;1PWT;;O2;odliczający;0;;;", "FIRMA;1PWKGE;1PWKGE;G2;;0;;1200;700"),
    )
    gmina.read("2025-05-31", G2=100, O2=40)
    firm = billed(gmina, "2025-05")["FIRMA"]
    assert lines(firm) == [
        ("water", "100", "9.12", "912.00"),
        ("sewage", "60", "12.43", "745.80"),
        ("rainwater", "70", "12.43", "870.10"),
        ("water_fee", "1", "12.10", "12.10"),
        ("sewage_fee", "1", "10.10", "10.10"),
        ("water_fee", "1", "2.80", "2.80"),
    ]
    assert firm.lines[-1].group == "1PWT"
    gmina.read("2025-06-30", G1=61, O1="12.2")
    home = billed(gmina, "2025-05..2025-06")["DOM"]
    assert lines(home) == [
        ("water", "31", "9.00", "279.00"),
        ("water", "30", "9.14", "274.20"),
        ("sewage", "24.8", "12.43", "308.26"),
        ("sewage", "24", "12.48", "299.52"),
        ("water_fee", "1", "23.90", "23.90"),
        ("sewage_fee", "1", "19.90", "19.90"),
        ("water_fee", "1", "2.80", "2.80"),
    ]
    assert home.lines[-1].group == "2DWO"


def test_ostrow_with_a_contracts_cycle_a_well_rainwater_and_the_connection_fee(town):
    gmina = town(
        *(
            "ostrow-wielkopolski-2017",
            "2017-01-01",
            "2016-12-31",
            ";Okres rozliczeniowy;Grupa wody opadowe;Wody opadowe m3",
        ),
        *(
            "DOM;W2;S2;G1;;0;;3;;",
            "DOM;W2;S2;S1;własne ujęcie;0;;;;",
            "PARKING;;;;;;;;D2;50",
            "BAZA;W11;S13;;;;4;;D1;10",
        ),
    )
    january = billed(gmina, "2017-01")
    assert january.keys() == {"PARKING", "BAZA"}
    assert lines(january["PARKING"]) == [("rainwater", "50", "2.85", "142.50")]
    assert [line[3] for line in lines(january["BAZA"])] == ["11.60", "21.96", "32.60", "5.75", "1.45"]
    gmina.read("2017-03-31", G1=20, S1=10)
    assert not gmina.run("2017-Q1").notices
    assert lines(gmina.documents("2017-Q1")[-1]) == [
        ("water", "20", "2.90", "58.00"),
        ("sewage", "30", "5.49", "164.70"),
        ("water_fee", "3", "8.24", "24.72"),
        ("sewage_fee", "3", "3.94", "11.82"),
    ]
    on = day("2017-04-05")
    fee = next(item for item in sale_items(gmina.db, on) if "przyłączenie do wodociągu" in item.name)
    _, invoice = runs.invoice_sale(gmina.db, gmina.customer(), [fee.line(D(1))], on, on)
    assert totals(invoice) == ("65.74", "5.26", "71.00")


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("A;1DWO;;G1;;0;;", "tylko dla wodomierzy odliczających"),
        ("A;1DWL;;G1;;0;;B", "Nie ma punktu o numerze B"),
        ("A;1DWL;;G1;;0;;A", "zarazem budynkiem i lokalem"),
    ],
)
def test_a_sheet_that_misuses_these_terms_is_refused(town, row, cause):
    with pytest.raises(Refusal, match=cause):
        town("walbrzych-2024", "2024-06-01", "2025-04-30", ";Punkt nadrzędny", row)
