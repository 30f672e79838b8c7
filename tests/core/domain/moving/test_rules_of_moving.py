from datetime import date
from decimal import Decimal as D

import pytest

from tests.support.gmina import round_tariff
from zdroj.core.domain.billing.invoice import Line, Section, sum_of
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.identifiers import checked_pesel
from zdroj.core.domain.common.periods import parse_period
from zdroj.core.domain.moving.causes import explained
from zdroj.core.domain.moving.comparison import Ours, Theirs, paired
from zdroj.core.domain.moving.old_lines import net_of
from zdroj.core.domain.office.numbering import checked_series, highest_in, number_in
from zdroj.core.domain.office.parties import Customer, Party
from zdroj.core.domain.receivables.bank.titles import OwnNumbers
from zdroj.core.domain.register.duplicates import Namesakes
from zdroj.core.domain.register.points import Place
from zdroj.core.domain.register.streets import renamed
from zdroj.core.domain.tariffs.tariff import DatedTariff, Service, Tariffs


@pytest.mark.parametrize(
    ("pattern", "number"),
    [
        ("wod", "WOD/7/2026"),
        ("{nr}/W/{rok}", "7/W/2026"),
        ("FV {NR:4}-{mies}-{rr}", "FV 0007-03-26"),
        ("{rok}{nr:5}", "202600007"),
    ],
)
def test_a_pattern_gives_its_number_and_reads_it_back(pattern, number):
    series = checked_series(pattern, "")
    assert number_in(series, 7, date(2026, 3, 1)) == number
    assert [highest_in(series, year, [number, "K/9/W/2026"]) for year in (2026, 2027)] == [7, 0]


@pytest.mark.parametrize(
    ("pattern", "cause"),
    [
        ("361/W/2026", "musi być raz"),
        ("{nr}/W", "oraz rok"),
        ("{numer}/{rok}", "„{numer}”"),
        ("{nr}|{rok}", "„|”"),
        ("W" * 30 + "{nr}{rok}", "ponad 32"),
    ],
)
def test_a_faulty_pattern_is_refused_with_the_cause(pattern, cause):
    with pytest.raises(Refusal) as refused:
        checked_series(pattern, "")
    assert cause in str(refused.value)


@pytest.mark.parametrize(
    ("title", "found"),
    [
        ("12/W/2026 i 112/W/2026", [("12/W/2026", True), ("112/W/2026", True)]),
        ("korekta K/12/W/2026", [("K/12/W/2026", True)]),
        ("1 12/W/2026", [("12/W/2026", False), ("112/W/2026", False)]),
        ("12/W/26", [("12/W/2026", False)]),
        ("12/W/2025", []),
    ],
)
def test_a_number_of_any_shape_is_found_and_a_doubtful_one_is_a_hint(title, found):
    numbers = OwnNumbers()
    for number in ("12/W/2026", "112/W/2026", "K/12/W/2026"):
        numbers.add(number, number)
    assert numbers.named_in(title) == found


def test_a_pesel_has_a_birthday_and_a_check_digit():
    assert checked_pesel("022 708 036 24") == "02270803624"
    for text, cause in (
        ("0227080362", "11 cyfr"),
        ("02270803629", "kontrolna"),
        ("02273203629", "daty urodzenia"),
    ):
        with pytest.raises(Refusal, match=cause):
            checked_pesel(text)


@pytest.mark.parametrize(
    ("address", "old", "expected"),
    [
        ("ul. Polna 3a/2", "polna", "ul. Nowa 3a/2"),
        ("Lipowo, Polna 3", "ul. Polna", "Lipowo, Nowa 3"),
        ("3 Maja 3", "3 maja", "Nowa 3"),
        ("Polna Górna 3", "Polna", "Polna Górna 3"),
        ("Zapolna 3", "Polna", "Zapolna 3"),
    ],
)
def test_only_that_street_is_renamed(address, old, expected):
    assert renamed(address, old, "Nowa") == expected


def test_the_same_name_at_the_same_address_is_a_likely_duplicate():
    def who(number, name, address):
        return Customer(number, Party(name, address, "99-999", "Łąkowo"))

    known = Namesakes([anna := who("1", "Anna Król", "Polna 1/2")])
    assert known.of(who("2", "KROL ANNA", "ul. Polna 1 m. 2")) == anna
    assert [known.of(who("2", "Anna Król", "Polna 12")), known.of(who("01", "Anna Król", "Polna 1/2"))] == [
        None,
        None,
    ]


def test_a_gross_has_its_net_or_none():
    # 0.06 and 0.07 net come to 0.06 and 0.08.
    assert [net_of(D(gross), "8") for gross in ("250.00", "0.07")] == [D("231.48"), None]


def ours(m3, point="1", price="5.13"):
    lines = (Line(Service.WATER, "Woda", D(m3), "m³", D(price), round(D(m3) * D(price), 2), "8"),)
    return Ours("1", (Section(parse_period("2026-Q3"), lines, place=Place(point, "", "")),), sum_of(lines))


def test_invoices_are_paired_by_point_by_amount_or_as_one_sum():
    both = [ours(10, "A", "5"), ours(20, "B", "5")]  # 54.00 and 108.00

    def sums(*theirs):
        return [(pair.their_gross, pair.our_total.gross) for pair in paired(theirs, both)]

    assert sums(Theirs("01", D(108), "A"), Theirs("1", D(54), "B")) == [(108, 54), (54, 108)]
    assert sums(Theirs("1", D(110)), Theirs("1", D(54))) == [(54, 54), (110, 108)]
    assert sums(Theirs("1", D(162))) == sums(Theirs("1", D(162), "A")) == [(162, 162)]
    assert sums(Theirs("1", D(54))) == [(54, 54), (0, 108)]


@pytest.mark.parametrize(
    ("m3", "gross", "cause", "text"),
    [
        ("300", "1662.00", "rounding", "liczone od cen brutto"),  # 300 × 5.54, against 1 662.12
        ("23.4", "127.43", "quantity", "woda: mniej o 0,4\u00a0m³"),
        ("23", "124.20", "price", "woda po 5,00\u00a0zł"),
        ("23", "129.91", "price", "woda: cena wyższa o 0,10\u00a0zł"),
        ("23", "137.37", "fee", "dodatkowy abonament 9,20\u00a0zł"),
        ("23", "1000.00", "other", "netto więcej o 807,94\u00a0zł"),
    ],
)
def test_a_difference_gets_its_likely_cause(m3, gross, cause, text):
    tariffs = Tariffs([DatedTariff(round_tariff(), date(2026, 1, 1))], [(date.min, "8")])
    (found,) = explained(paired([Theirs("1", D(gross))], [ours(m3)]), tariffs)
    assert (found.cause, found.text) == (cause, text)


@pytest.mark.parametrize(
    ("gross", "cause"),
    [
        ("181.44", "quantity"),  # 2 m³ more, divided as the rest is: 8 × 4.80 + 24 × 5.40
        ("172.53", "price"),  # the later price is 0.10 higher
        ("165.10", "other"),  # less, and there is no fee to leave out
        ("1700.00", "other"),
    ],
)
def test_causes_across_a_change_of_price(gross, cause):
    lines = (*ours("7.5", price="4.80").sections[0].lines, *ours("22.5", price="5.40").sections[0].lines)
    split = Ours("1", (Section(parse_period("2026-Q3"), lines),), sum_of(lines))  # 157.50 net
    tariffs = Tariffs([DatedTariff(round_tariff(), date(2026, 1, 1))], [(date.min, "8")])
    assert explained(paired([Theirs("1", D(gross))], [split]), tariffs)[0].cause == cause
