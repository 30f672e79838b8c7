"""Water alone, at 5.76 in W1 and 5.81 in W2."""

from decimal import Decimal as D

import pytest

from tests.support.gmina import day, lines, person
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.register.points import FlatRate
from zdroj.core.domain.tariffs.norms import flat_rate_by_norms
from zdroj.core.domain.tariffs.tariff import Service
from zdroj.core.services.billing import contracts, supply
from zdroj.core.services.register import cards
from zdroj.core.services.register.handovers import Handover
from zdroj.core.services.tariffs.norms import all_norms

BUYER = person("Jan Nowy", "N1")


def at(gmina, on, **values):
    return Handover(day(on), {gmina.meter(number).id: D(value) for number, value in values.items()})


def test_the_old_owner_gets_a_final_invoice_and_keeps_it(gmina):
    seller = gmina.customer("Anna Stara")
    point = gmina.point(seller, sewage="", G1=100)
    buyer, (_, final) = contracts.change_owner(
        gmina.db, point, at(gmina, "2022-08-15", G1=112), BUYER, day("2022-08-16")
    )
    assert (final.buyer.party.name, lines(final)) == ("Anna Stara", [("water", "12", "5.76", "69.12")])
    gmina.read("2022-09-30", G1=120)
    first = gmina.bill()
    assert (first.buyer.party.name, lines(first)) == ("Jan Nowy", [("water", "8", "5.76", "46.08")])
    numbers = [[each.number for each in cards.get_card(gmina.db, who).invoices] for who in (seller, buyer)]
    assert numbers == [["WOD/1/2022"], ["WOD/2/2022"]]


def test_a_change_of_owner_with_a_wrong_reading_adds_nobody(gmina):
    point = gmina.point(G1=100)
    before = gmina.dump()
    with pytest.raises(Refusal, match="niższy niż poprzedni"):
        contracts.change_owner(gmina.db, point, at(gmina, "2022-08-15", G1=99), BUYER, day("2022-08-16"))
    assert gmina.dump() == before


def test_a_flat_rate_is_shared_between_owners_by_days(gmina):
    point = gmina.point(sewage="", flat="6.2")
    _, (_, final) = contracts.change_owner(
        gmina.db, point, Handover(day("2022-08-10")), BUYER, day("2022-08-10")
    )
    assert lines(final) == [("water", "8.2", "5.76", "47.23")]
    assert lines(gmina.bill()) == [("water", "10.4", "5.76", "59.90")]


def test_an_ended_contract_is_not_billed_and_a_new_one_starts_from_its_own_reading(gmina):
    point = gmina.point(sewage="", G1=100)
    _, final = contracts.end_contract(gmina.db, point, at(gmina, "2022-07-31", G1=104), day("2022-08-01"))
    assert lines(final) == [("water", "4", "5.76", "23.04")]
    run = gmina.run()
    assert (run.drafts, run.held) == ([], [])
    contracts.start_contract(gmina.db, point, BUYER, at(gmina, "2022-10-31", G1=105))
    gmina.read("2022-12-31", G1=115)
    assert lines(gmina.bill("2022-Q4")) == [("water", "10", "5.76", "57.60")]


def test_a_suspension_stops_the_flat_rate(gmina):
    point = gmina.point(sewage="", flat=6)
    supply.suspend(gmina.db, point, Handover(day("2022-07-31")))
    supply.resume(gmina.db, point, day("2022-09-01"))
    assert lines(gmina.bill()) == [("water", "12", "5.76", "69.12")]


def test_a_suspended_point_needs_no_reading(gmina):
    point = gmina.point(sewage="", G1=0)
    supply.suspend(gmina.db, point, at(gmina, "2022-07-31", G1=3))
    assert lines(gmina.bill()) == [("water", "3", "5.76", "17.28")]
    assert gmina.run("2022-Q4").held == []


def test_a_change_of_group_splits_the_use_by_days(gmina):
    point = gmina.point(sewage="", G1=0)
    supply.change_groups(gmina.db, point, day("2022-08-01"), {Service.WATER: "W2"})
    gmina.read("2022-09-30", G1=46)
    assert lines(gmina.bill()) == [("water", "15.5", "5.76", "89.28"), ("water", "30.5", "5.81", "177.21")]


def test_sewage_is_charged_from_the_day_of_connection(gmina):
    point = gmina.point(sewage="", G1=0)
    supply.change_groups(gmina.db, point, day("2022-09-01"), {Service.WATER: "W1", Service.SEWAGE: "K1"})
    gmina.read("2022-09-30", G1=46)
    assert lines(gmina.bill()) == [("water", "46", "5.76", "264.96"), ("sewage", "15", "15.09", "226.35")]


def test_a_change_cannot_reach_into_billed_days(gmina):
    point = gmina.point(flat=3)
    gmina.run()
    with pytest.raises(Refusal, match=r"rozliczony do 30\.09\.2022"):
        supply.change_groups(gmina.db, point, day("2022-09-30"), {Service.WATER: "W2"})


def test_a_flat_rate_by_persons_changes_on_a_date(gmina):
    point = gmina.point(sewage="", flat="4.8")
    bathroom = next(norm for norm in all_norms(gmina.db) if "własne źródło" in norm.name)
    assert flat_rate_by_norms([(bathroom, 3)], on_sewer=True)[0] == 9
    supply.set_flat_rate(
        gmina.db, point, FlatRate(day("2022-09-01"), *flat_rate_by_norms([(bathroom, 3)], False))
    )
    assert lines(gmina.bill()) == [("water", "16.8", "5.76", "96.77")]  # 2 × 4.8 + 3 × 2.4


def test_an_invoice_on_the_spot_leaves_the_rest_to_the_run(gmina):
    point = gmina.point(sewage="", G1=0)
    contract = gmina.get_point(point).contracts[0].id
    _, spot = contracts.invoice_now(
        gmina.db, point, contract, at(gmina, "2022-08-20", G1=7), day("2022-08-20")
    )
    assert lines(spot) == [("water", "7", "5.76", "40.32")]
    gmina.read("2022-09-30", G1=10)
    assert lines(gmina.bill()) == [("water", "3", "5.76", "17.28")]
