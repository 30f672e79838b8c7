import csv
from decimal import Decimal as D

import pytest

from zdroj.core.domain.tariffs.tariff import Service
from zdroj.core.services.tariffs import tariffs


def test_prices_agree_with_every_published_row(zdroj, shared):
    with (shared / "tariffs" / "published-prices.csv").open(encoding="utf-8") as file:
        published = list(csv.DictReader(file))
    assert len(published) == 454
    listed = {
        (name, row["service"], row["group"], row["tariff_year"]): row
        for name in tariffs.bundled_tariffs()
        for row in zdroj("tariff", "prices", name)
    }
    assert len(listed) == len(published)
    for row in published:
        ours = listed[row["tariff"], row["service"], row["group"], int(row["tariff_year"])]
        printed = {key: row[key] for key in ("price_net", "price_gross", "fee_net", "fee_gross") if row[key]}
        assert {key: ours[key] for key in printed} == printed
        group = tariffs.find_tariff(row["tariff"]).groups[Service(row["service"]), row["group"]]
        assert group.cycle_months == int(row["cycle_months"])
        assert (group.fee_per == "month") == (row["fee_per"] == "month")


def surcharge(zdroj, tariff, finding, code=0, year=1):
    return zdroj("tariff", "surcharge", tariff, "--year", year, "--volume", 100, *finding.split(), code=code)


@pytest.mark.parametrize(
    ("tariff", "finding", "net"),
    [
        ("sulmierzyce-2021", "ChZT=1500", "790.50"),
        ("sulmierzyce-2021", "pH=10.2", "330.00"),
        ("sulmierzyce-2021", "temperatura=41", "792.00"),
        ("sulmierzyce-2021", "chzt=1500 PH=10,2 temperatura=41 cynk=5", "1912.50"),
        ("bialystok-2024", "ChZT=3000 BZT5=800 cynk=3", "1185.00"),
        ("bialystok-2024", "DDT=0.1 cynk=3 --rate DDT=12.50", "1550.00"),
        ("walbrzych-2024", "ChZT=1500 zawiesina=950", "300.00"),
        ("ostrow-wielkopolski-2017", "ChZT=3000 cynk=6", "659.00"),
        ("borne-sulinowo-2023", "ChZT=1200 fosfor=23", "2290.00"),
        ("borne-sulinowo-2023", "pH=7", "0.00"),
    ],
)
def test_the_surcharge_examples(zdroj, tariff, finding, net):
    found = surcharge(zdroj, tariff, finding)
    assert found["net"] == net
    assert sum(D(line["net"]) for line in found["lines"]) == D(net)


@pytest.mark.parametrize(
    ("tariff", "finding", "year", "cause"),
    [
        ("bialystok-2024", "DDT=0.1", 1, "--rate DDT=STAWKA"),
        ("borne-sulinowo-2023", "pH=11", 1, "nie wynika stawka"),
        ("borne-sulinowo-2023", "surfaktanty-niejonowe=25", 1, "nie podaje wartości dopuszczalnej"),
        ("walbrzych-2024", "cynk=3", 1, "nie ma opłaty za wskaźnik „cynk”"),
        ("ostrow-wielkopolski-2017", "cynk=6", 2, "nie ma roku 2"),
        ("sulmierzyce-2021", "pH=102", 1, "między 0 a 14"),
        ("sulmierzyce-2021", "ChZT=-5", 1, "ujemna"),
        ("sulmierzyce-2021", "ChZT=1 chzt=2", 1, "dwa razy"),
    ],
)
def test_what_the_tariff_leaves_open_is_never_guessed(zdroj, tariff, finding, year, cause):
    assert cause in surcharge(zdroj, tariff, finding, code=1, year=year)
