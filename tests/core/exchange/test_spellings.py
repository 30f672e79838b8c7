from decimal import Decimal as D

import pytest

from tests.support.gmina import day
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.exchange import spellings


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *(("1 234,5", "1234.5"), ("1\u00a0234", "1234"), ("1234.567", "1234.567"), ("1.234,50", "1234.5")),
        *(
            ("1,234.50", "1234.5"),
            ("0,125", "0.125"),
            ("12 m³", "12"),
            ("-5,20 zł", "-5.2"),
            ("00131", "131"),
        ),
    ],
)
def test_numbers_as_people_write_them(text, value):
    assert spellings.parse_number(text) == D(value)


@pytest.mark.parametrize("text", ["1,234", "12.345"])
def test_a_number_that_reads_two_ways_is_never_guessed(text):
    with pytest.raises(spellings.AmbiguousNumber):
        spellings.parse_number(text)


@pytest.mark.parametrize("text", ["", "abc", "1,2,3", "1e5", "12 34", "NaN", "1O0"])
def test_what_is_no_number_is_refused(text):
    with pytest.raises(Refusal, match="nie jest liczbą"):
        spellings.parse_number(text)


@pytest.mark.parametrize(
    "text",
    [
        *("28.09.2022", "2022-09-28", "28-09-2022", "28/09/2022", "9/28/2022", "28.9.22", "28.09.2022 r."),
        *("28 września 2022", "28 IX 2022", "2022-09-28 00:00:00", "20220928", "44832", "28-wrz-22"),
    ],
)
def test_dates_as_people_and_excel_write_them(text):
    assert spellings.parse_date(text) == day("2022-09-28")


@pytest.mark.parametrize("text", ["01/10/2022", "22-09-28", "31.09.2022", "28.09.0202", "wczoraj"])
def test_a_doubtful_or_impossible_date_is_refused(text):
    with pytest.raises(Refusal):
        spellings.parse_date(text)


@pytest.mark.parametrize("text", ["01102022", "011022", "1.10.22", "01/10/2022", "2022-10-01"])
def test_a_typed_date_has_its_day_first(text):
    assert spellings.parse_typed_date(text) == day("2022-10-01")


def test_a_typed_date_is_never_excels_day_number():
    with pytest.raises(Refusal, match="nie jest poprawną datą"):
        spellings.parse_typed_date("44832")


def test_a_number_that_a_spreadsheet_shortened_is_refused_with_the_remedy():
    with pytest.raises(Refusal, match="Zmień format kolumny"):
        spellings.parse_number("2,23E+03")
