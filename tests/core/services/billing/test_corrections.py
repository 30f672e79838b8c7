"""The invoice under correction is for 20 m³: 115.20 + 301.80 = 417.00, and 33.36 of VAT."""

from dataclasses import replace
from decimal import Decimal as D

import pytest

from tests.support.gmina import day, lines, totals
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.periods import parse_period
from zdroj.core.domain.tariffs.tariff import Service
from zdroj.core.services.billing import corrections, runs
from zdroj.core.services.billing.corrections import Request
from zdroj.core.services.register import cards
from zdroj.core.services.tariffs import enactment, tariffs
from zdroj.core.services.tariffs.price_list import price_list

NUMBER, REQUEST = "WOD/1/2022", Request("Pomyłka", day("2023-01-10"))


@pytest.fixture
def billed(gmina):
    gmina.point(G1=100)
    gmina.read("2022-09-30", G1=120)
    gmina.run()
    return gmina


def documents(issued):
    return [document for _, document in issued]


def test_a_corrected_reading_gives_the_difference_and_starts_the_next_period(billed):
    (correction,) = documents(corrections.correct_readings(billed.db, NUMBER, {"G1": D(112)}, REQUEST))
    assert correction.number == "WODK/1/2023"
    assert totals(correction) == ("-166.80", "-13.34", "-180.14")  # 250.20 and 20.02 after
    billed.read("2022-12-31", G1=130)
    assert lines(billed.bill("2022-Q4", "2023-01-11"))[0] == ("water", "18", "5.76", "103.68")


def test_a_billed_next_period_is_corrected_too(billed):
    billed.read("2022-12-31", G1=130)
    billed.run("2022-Q4")
    first, second = documents(corrections.correct_readings(billed.db, NUMBER, {"G1": D(112)}, REQUEST))
    assert (first.total.net, second.total.net) == (D("-166.80"), D("166.80"))
    assert second.correction.original_number == "WOD/1/2023"


def test_a_corrected_reading_cannot_pass_the_next_one(billed):
    billed.read("2022-12-31", G1=130)
    before = billed.dump()
    with pytest.raises(Refusal, match="wyższy niż następny"):
        corrections.correct_readings(billed.db, NUMBER, {"G1": D(131)}, REQUEST)
    assert billed.dump() == before


def test_a_correction_of_a_correction_starts_from_the_corrected_state(billed):
    corrections.correct_readings(billed.db, NUMBER, {"G1": D(112)}, REQUEST)
    (second,) = documents(corrections.correct_readings(billed.db, "WODK/1/2023", {"G1": D(114)}, REQUEST))
    assert totals(second) == ("41.70", "3.33", "45.03")  # 291.90 and 23.35, less 250.20 and 20.02
    assert (second.correction.original_number, second.correction.previous_number) == (NUMBER, "WODK/1/2023")


def test_an_agreed_quantity_leaves_the_readings_alone(billed):
    (correction,) = documents(
        corrections.correct_quantities(billed.db, NUMBER, 0, {Service.SEWAGE: D(8)}, REQUEST)
    )
    assert lines(correction) == [("water", "20", "5.76", "115.20"), ("sewage", "8", "15.09", "120.72")]
    assert totals(correction) == ("-181.08", "-14.49", "-195.57")
    assert billed.meter("G1").readings[-1].value == 120


def test_a_corrected_group_reprices_the_invoice_and_stays(billed):
    groups = {Service.WATER: "W2", Service.SEWAGE: "K2"}
    (correction,) = documents(corrections.correct_groups(billed.db, NUMBER, 0, groups, REQUEST))
    assert totals(correction) == ("2.60", "0.21", "2.81")  # 20 × (0.05 + 0.08)
    billed.read("2022-12-31", G1=130)
    assert [line[2] for line in lines(billed.bill("2022-Q4"))] == ["5.81", "15.17"]


def test_corrected_details_of_the_buyer_change_no_amount(billed):
    party = replace(billed.documents()[0].buyer.party, name="Anna Król-Nowak", nip="526-025-02-74")
    (correction,) = documents(corrections.correct_buyer(billed.db, NUMBER, party, REQUEST))
    assert totals(correction) == ("0.00", "0.00", "0.00")
    assert (correction.correction.buyer_before.party.name, correction.buyer.party.nip) == (
        "Anna Król",
        "5260250274",
    )
    assert cards.all_customers(billed.db)[0].party.name == "Anna Król-Nowak"


@pytest.mark.parametrize(("bill_again", "reissued"), [(False, 0), (True, D("450.36"))])
def test_an_invoice_corrected_to_zero_is_forgiven_or_billed_again(billed, bill_again, reissued):
    (correction,) = documents(corrections.cancel(billed.db, NUMBER, REQUEST, bill_again=bill_again))
    assert totals(correction) == ("-417.00", "-33.36", "-450.36")
    assert billed.run(on="2023-01-10").total.gross == reissued
    with pytest.raises(Refusal, match="już skorygowana do zera"):
        corrections.cancel(billed.db, NUMBER, REQUEST)


def test_a_whole_run_billed_at_a_wrong_price_is_corrected_at_once(gmina):
    for number, group in (("G1", "W1"), ("G2", "W2"), ("G3", "W1")):
        gmina.point(water=group, sewage="", **{number: 0})
    gmina.read("2022-09-30", G1=10, G2=10, G3=20)
    gmina.run()
    (entry,) = tariffs.get_tariffs(gmina.db).dated
    groups = dict(entry.tariff.groups)
    groups[Service.WATER, "W1"] = replace(
        groups[Service.WATER, "W1"], prices=(D("5.63"), D("5.67"), D("5.89"))
    )
    notices = enactment.add_tariff(
        gmina.db, replace(entry.tariff, groups=groups), entry.starts_on, replaces=entry.id
    )
    assert "Skoryguj cały okres" in notices[0]
    issued = documents(corrections.correct_period(gmina.db, parse_period("2022-Q3"), REQUEST))
    assert [(each.point_numbers, each.total.net) for each in issued] == [
        (["P1"], D("-0.90")),
        (["P3"], D("-1.80")),
    ]


def test_a_one_off_invoice_is_corrected_by_its_lines(gmina):
    item = replace(price_list(gmina.db)[0], price=D(100), vat_rate="23")
    runs.invoice_sale(gmina.db, gmina.customer(), [item.line(D(2))], gmina.today, gmina.today)
    (correction,) = documents(corrections.correct_sale(gmina.db, NUMBER, [(D(1), D(150))], REQUEST))
    assert totals(correction) == ("-50.00", "-11.50", "-61.50")


def test_a_reading_that_was_settled_at_zero_gets_its_first_invoice(gmina):
    gmina.point(sewage="", G1=100)
    gmina.read("2022-09-30", G1=100)
    gmina.run()
    issued = corrections.correct_billed_reading(
        gmina.db, gmina.meter("G1").id, day("2022-09-30"), D(110), REQUEST
    )
    assert [(each.number, each.total.net) for each in documents(issued)] == [("WOD/1/2023", D("57.60"))]


@pytest.mark.parametrize(
    ("number", "values", "request_", "cause"),
    [
        ("WOD/9/2022", {"G1": 112}, REQUEST, "Nie ma faktury"),
        (NUMBER, {"G7": 112}, REQUEST, "nie ma wodomierza G7"),
        (NUMBER, {"G1": 120}, REQUEST, "niczego by nie zmieniła"),
        (NUMBER, {"G1": 99}, REQUEST, "niższy niż poprzedni"),
        (NUMBER, {"G1": 112}, Request(" ", day("2023-01-10")), "przyczynę"),
        (NUMBER, {"G1": 112}, Request("Pomyłka", day("2022-10-02")), "nie może być wcześniejsza"),
    ],
)
def test_a_correction_that_makes_no_sense_changes_nothing(billed, number, values, request_, cause):
    before = billed.dump()
    with pytest.raises(Refusal, match=cause):
        corrections.correct_readings(billed.db, number, {key: D(v) for key, v in values.items()}, request_)
    assert billed.dump() == before
