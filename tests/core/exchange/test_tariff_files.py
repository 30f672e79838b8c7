from decimal import Decimal as D

import pytest

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.exchange.tariffs.pasted_prices import number_block, pasted_groups
from zdroj.core.exchange.tariffs.tariff_file import bundled_names, parse_tariff, read_tariff, tariff_text

GOOD = """format = 1
name = "Żabia Wólka"
years = 2

[[water]]
code = "W1"
price = [5.63, 5.76]

[[surcharge.rule]]
kind = "bands"
rates = [[1.30, 1.50]]
indicators = [{ code = "ChZT", limit = 700, tops = [1000] }]
"""


@pytest.mark.parametrize("name", bundled_names())
def test_a_saved_tariff_reads_back_the_same(name):
    assert parse_tariff(tariff_text(read_tariff(name))) == read_tariff(name)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1250"])
def test_a_file_saved_by_notepad_is_the_same_tariff(tmp_path, encoding):
    (tmp_path / "t.toml").write_bytes(GOOD.replace("\n", "\r\n").encode(encoding))
    assert read_tariff(str(tmp_path / "t.toml")) == parse_tariff(GOOD)


@pytest.mark.parametrize(
    ("good", "bad", "place", "cause"),
    [
        ('"W1"', "W1", "wiersz 6, znak 8", "błąd składni"),
        ("5.63, 5.76", "5,63, 5,76", "water nr 1 (grupa W1), pole „price”", "lat taryfy: 2, cen: 4"),
        ("5.63", '"5,63"', "(grupa W1), pole „price”", "nie jest liczbą"),
        ("5.63", "-5.63", "(grupa W1), pole „price”", "ujemna"),
        ("5.63", "5.635", "(grupa W1), pole „price”", "2 miejsca"),
        ("price =", "fees = [1, 1]\nprice =", "(grupa W1), pole „fees”", "nieznane pole"),
        ("5.63, 5.76]", '5.63]\nbecomes = "W9"', "(grupa W1), pole „becomes”", "nie ma grupy W9"),
        ("price =", 'deduction_group = "X"\nprice =', "pole „deduction_group”", "nie ma grupy wody X"),
        ("years = 2", "", "pole „years”", "brakuje"),
        ("format = 1", "format = 2", "pole „format”", "nowszej wersji"),
        ('"bands"', '"steps"', "rule nr 1, pole „kind”", "load, bands"),
        ("1.30, 1.50", "1.30", "rule nr 1, pole „rates”", "dla ChZT wynosić 2"),
        ("[1000]", "[600]", "rule nr 1, pole „tops”", "muszą rosnąć"),
        ("limit = 700", "limti = 700", "(ChZT), pole „limti”", "nieznane pole"),
    ],
)
def test_a_faulty_file_is_refused_with_the_place_and_the_cause(tmp_path, good, bad, place, cause):
    (tmp_path / "moja.toml").write_text(GOOD.replace(good, bad), "utf-8")
    with pytest.raises(Refusal) as refused:
        read_tariff(str(tmp_path / "moja.toml"))
    assert all(part in str(refused.value) for part in ("moja.toml", place, cause)), refused.value


@pytest.mark.parametrize(
    ("text", "first_year", "prices", "fees"),
    [
        ("W1|5,63|5,76 zł", 0, {0: "5.63", 1: "5.76"}, {}),
        ("Woda|W1|Domy|5.63", 1, {1: "5.63"}, {}),
        ("Ceny wody\n\nLp.|Grupa|Cena netto|VAT|Cena brutto\n1|W1|5,63|8%|6,08", 2, {2: "5.63"}, {}),
        (
            "Grupa|Cena||Opłata abonamentowa|\n|netto|brutto|netto|brutto\nW1|5,63|6,08|3,00|3,24",
            0,
            {0: "5.63"},
            {0: "3"},
        ),
        ("Grupa|od 13 do 24 miesiąca|od 25 do 36 miesiąca\nW1|5,76|5,89", 0, {1: "5.76", 2: "5.89"}, {}),
        ("Usługa|Grupa|Rok taryfy|Netto za m³|Brutto za m³\nWoda|W1|3|5,89|6,36", 0, {2: "5.89"}, {}),
    ],
)
def test_a_pasted_table_gives_net_prices_by_year(text, first_year, prices, fees):
    (group,) = pasted_groups(text.replace("|", "\t").replace("\n", "\r\n"), first_year)
    assert group.code == "W1"
    assert (group.prices, group.fees) == tuple({y: D(each) for y, each in d.items()} for d in (prices, fees))


def test_what_is_pasted_is_a_block_a_table_or_refused():
    assert number_block("5,63\t\t1 005,89\r\n") == [[D("5.63"), None, D("1005.89")]]
    assert number_block("W1\t5,63") is None
    with pytest.raises(Refusal, match="nie ma tabeli z cenami"):
        pasted_groups("Dzień dobry", 0)
    with pytest.raises(Refusal, match=r"Wiersz 2 .*„5,635”"):
        pasted_groups("W1\t5,63\nW2\t5,635", 0)
