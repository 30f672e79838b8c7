from decimal import Decimal as D

import pytest
from babel.numbers import format_decimal
from hypothesis import given
from hypothesis import strategies as st

from tests.support.gmina import day
from zdroj.core.domain.common import polish
from zdroj.core.domain.common.periods import parse_period
from zdroj.core.domain.common.text import fold, sort_key


def test_money_and_dates_are_written_the_polish_way():
    assert polish.money(D("1234.5")) == "1\u00a0234,50\u00a0zł"
    assert polish.amount(D("2.345")) == "2,35"
    assert polish.day(day("2022-10-03")) == "03.10.2022"


@given(st.decimals(-(10**9), 10**9, places=2))
def test_amounts_agree_with_babel(value):
    assert polish.amount(value) == format_decimal(value + 0, "#,##0.00", locale="pl")


@pytest.mark.parametrize(
    ("count", "word"),
    [(0, "faktur"), (1, "faktura"), (2, "faktury"), (12, "faktur"), (22, "faktury"), (101, "faktur")],
)
def test_plurals(count, word):
    assert polish.plural(count, "faktura", "faktury", "faktur") == word


@pytest.mark.parametrize(
    ("value", "words"),
    [
        ("583.02", "pięćset osiemdziesiąt trzy złote 02/100"),
        ("1.00", "jeden złoty 00/100"),
        ("-12.50", "minus dwanaście złotych 50/100"),
    ],
)
def test_an_amount_in_words(value, words):
    assert polish.in_words(D(value)) == words


def test_periods_have_names():
    names = [polish.period(parse_period(code)) for code in ("2026-Q3", "2026-07", "2026-H1")]
    assert names == ["III kwartał 2026", "lipiec 2026", "I półrocze 2026"]


def test_lists_follow_the_polish_alphabet_and_house_numbers():
    ordered = ["Lis 2", "Lis 2a", "Lis 10", "Luty", "Łąka", "Mazur", "Zych", "Źrebak", "Żak"]
    assert sorted(set(ordered), key=sort_key) == ordered


def test_searching_ignores_polish_letters():
    assert fold("Zażółć GĘŚLĄ Łódź") == "zazolc gesla lodz"
