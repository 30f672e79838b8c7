"""Each band's edges from both sides. Where a document's tables are legible, they are read from it."""

import re
from dataclasses import replace
from decimal import Decimal as D

import pytest

from zdroj.core.domain.tariffs.surcharge import Combine
from zdroj.core.services.billing.surcharges import quote
from zdroj.core.services.tariffs.tariffs import find_tariff

HAIR = D("0.0001")


def rate(tariff, code, value, year=1):
    return quote(find_tariff(tariff), year, D(1), {code: D(value)}).net


def numbers(text):
    return [
        D(each.replace(" ", "").replace(",", ".")) for each in re.findall(r"\d+(?: \d{3})*(?:,\d+)?", text)
    ]


def document(shared, name):
    return (shared / "tariffs" / "documents" / f"{name}.txt").read_text("utf-8")


def check_edges(tariff, code, edges, rates, year=1):
    """`edges` are the limit and then each band's top; `rates` are for just above each."""
    for edge, at, above in zip(edges, [0, *rates], rates, strict=False):
        assert (rate(tariff, code, edge, year), rate(tariff, code, edge + HAIR, year)) == (at, above), (
            code,
            edge,
        )


def test_sulmierzyces_46_substances(shared):
    rows = re.findall(
        r"^\d+\t([^\t]+)\t([\d,]+)\tmg[^\t]*\t([\d ,]+) zł", document(shared, "sulmierzyce-2021"), re.M
    )
    tariff = find_tariff("sulmierzyce-2021")
    codes = [each.code for each in tariff.surcharge.indicators][:46]
    codes[42:46] = ["zawiesina", "siarczyny", "siarczany", "żelazo"]
    assert len(rows) == len(set(codes)) == 46
    for code, (_, limit, per_kg) in zip(codes, rows, strict=True):
        (limit,), (per_kg,) = numbers(limit), numbers(per_kg.replace(" ,", ","))
        # 1 g over the limit in each of 1 000 m³ is a kilogram.
        assert [quote(tariff, 1, D(1000), {code: limit + over}).net for over in (0, 1)] == [0, per_kg], code


@pytest.mark.parametrize(
    ("tariff", "code", "expected"),
    [
        (
            "sulmierzyce-2021",
            "pH",
            "9.5:0 9.51:1.32 9.99:1.32 10:3.30 11:3.30 11.01:6.58 12:6.58 12.01:12.76",
        ),
        ("sulmierzyce-2021", "pH", "6.5:0 6.49:1.32 6.01:1.32 6:3.30 5:3.30 4.99:6.58 4:6.58 3.99:12.76"),
        ("sulmierzyce-2021", "pH-cyjanki", "8:0 7.9:1.32 10:0 10.5:3.30"),
        ("sulmierzyce-2021", "temperatura", "35:0 36:0.66 39.9:3.23 40:6.60"),
        ("bialystok-2024", "temperatura", "35:0 35.1:5.99 44.9:5.99 45:11.98"),
        ("bialystok-2024", "pH", "9.5:0 9.6:5.99 11.49:5.99 11.5:11.98 6.5:0 4.51:5.99 4.5:11.98"),
        ("walbrzych-2024", "pH", "6.5:0 6.49:1.30 6.3:1.30 6.29:1.50 4.5:8.90 4.49:11.50"),
    ],
)
def test_ph_and_temperature(tariff, code, expected):
    for value, net in (pair.split(":") for pair in expected.split()):
        assert rate(tariff, code, value) == D(net), value


def test_a_file_may_say_that_only_the_highest_charge_counts():
    tariff = find_tariff("sulmierzyce-2021")
    rules = tuple(replace(rule, combine=Combine.HIGHEST) for rule in tariff.surcharge.rules)
    tariff = replace(tariff, surcharge=replace(tariff.surcharge, rules=rules))
    assert quote(tariff, 1, D(100), {"ChZT": D(1500), "pH": D("10.2")}).net == D("790.50")


def test_a_load_is_not_rounded_before_its_charge():
    # 0.003 g/m³ × 1.5 m³ = 0.0000045 kg, at 1 151.66 zł just over half a grosz.
    assert quote(find_tariff("sulmierzyce-2021"), 1, D("1.5"), {"kadm": D("0.403")}).net == D("0.01")


def test_bialystoks_bands_and_the_formula_above_them(shared):
    codes = {"BZT": "BZT5", "CHZT": "ChZT", "EE": "ekstrakt-eterowy"}
    rows = re.findall(r"^\| \d\. +\| (\w+) +\|(.*i powyżej)", document(shared, "bialystok-2024"), re.M)
    assert len(rows) == 24
    for index, (name, cells) in enumerate(rows):
        first, top1, rate1, _, top2, rate2, _, top3, rate3, _ = numbers(cells)
        year, code = index // 8 + 1, codes.get(name, name)
        check_edges("bialystok-2024", code, [first - 1, top1, top2], [rate1, rate2, rate3], year)
        formula = ((top3 + 1) / (first - 1) - 1) * D(["5.99", "5.91", "5.85"][year - 1])
        assert rate("bialystok-2024", code, top3, year) == rate3
        assert abs(rate("bialystok-2024", code, top3 + 1, year) - formula) <= D("0.005")


def test_bialystok_has_every_limit_of_its_tables(shared):
    tables = document(shared, "bialystok-2024").partition("Tabela 4. Dop")[2].partition("5. Warunki")[0]
    printed = [numbers(cell)[-1] for cell in re.findall(r"^\| \d+\..*\|([^|]+)\|$", tables, re.M)]
    assert len(printed) == 16 + 51
    assert sorted(each.limit for each in find_tariff("bialystok-2024").surcharge.indicators) == sorted(
        printed
    )


def test_walbrzychs_ten_bands(shared):
    table = document(shared, "walbrzych-2024").partition("**Tabela 34.**")[2]

    def cells(start):
        return [numbers(cell) for cell in re.search(rf"^{start}.*", table, re.M)[0].split("\t")[1:] if cell]

    rates = [each for (each,) in cells("Stawka opłaty")]
    assert len(rates) == 10
    for name, code in (
        ("ChZT", "ChZT"),
        ("Zawiesina", "zawiesina"),
        ("Substancje roz", "substancje-rozpuszczone"),
    ):
        bands = cells(name)
        check_edges("walbrzych-2024", code, [bands[0][0] - 1, *(band[-1] for band in bands[:-1])], rates, 3)
    check_edges(
        "walbrzych-2024", "pH", [D(9), *(9 + band[-1] for band in cells("Odczyn pH prz")[:-1])], rates
    )


def test_ostrows_two_tables(shared):
    tables = (
        document(shared, "ostrow-wielkopolski-2017")
        .partition("**Tabela 5.")[2]
        .partition("Stawki opłat n")[0]
    )
    rows = re.findall(r"^(?:\d\. )?([^\t\d][^\t]*)\t(\d.*)", tables, re.M)
    assert len(rows) == 16
    for name, cells in rows:
        figures = [each for cell in cells.split("\t") for each in numbers(cell)]
        first, tops, rates = figures[0], figures[1:-2:3], [*figures[2:-2:3], figures[-1]]
        limit = first - D(1).scaleb(first.as_tuple().exponent)
        check_edges("ostrow-wielkopolski-2017", name, [limit, *tops], rates)


@pytest.mark.parametrize(
    ("year", "rates"),
    [(1, "5,73 11,45 22,90 34,35"), (2, "5,92 11,83 23,66 35,49"), (3, "6,04 12,07 24,14 36,21")],
)
def test_borne_sulinowos_four_bands(year, rates):
    edges = {
        "przewodność": "1500 1750 2000 2250",
        "zawiesina-opadająca": "10 12 14 16",
        "zawiesina": "500 750 1000 2000",
        "ChZT": "1000 1500 2000 4000",
        "BZT5": "700 1050 1400 2800",
        "ekstrakt-eterowy": "100 150 200 300",
        "fosfor": "14 18 22 26",
        "azot-amonowy": "200 230 260 300",
        "chlorki": "1000 1200 1400 1600",
        "siarczany": "500 550 600 650",
        "formaldehyd": "5 5.5 6 8",
        "chrom-6": "0.2 0.203 0.207 0.21",
        "chrom": "1 1.03 1.07 1.2",
        "kadm": "0.4 0.415 0.43 0.45",
        "rtęć": "0.06 0.065 0.07 0.075",
        "surfaktanty-anionowe": "15 22.5 30 37.5",
    } | dict.fromkeys(("miedź", "nikiel", "ołów"), "1 1.015 1.02 1.03")
    for code, printed in edges.items():
        check_edges("borne-sulinowo-2023", code, list(map(D, printed.split())), numbers(rates), year)
