"""Facts dated in billed days, and taking them back. Water is 5.00 net, with a fee of 9.20 a quarter."""

from dataclasses import replace
from decimal import Decimal as D

import pytest

from tests.support.gmina import Gmina, day, lines, person, round_tariff
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.periods import Span, parse_period
from zdroj.core.domain.register.points import FOREVER, FlatRate
from zdroj.core.domain.tariffs.tariff import Service
from zdroj.core.services.billing import contracts, corrections, register_changes, runs, special_terms, supply
from zdroj.core.services.billing.corrections import Request
from zdroj.core.services.office import check
from zdroj.core.services.receivables import debts
from zdroj.core.services.register import cards, readings, register, routes
from zdroj.core.services.register.handovers import Handover
from zdroj.core.services.register.meters import NewMeter
from zdroj.core.services.reporting import quarter_figures
from zdroj.core.services.tariffs import enactment, tariffs

BUYER, NUMBER = person("Jan Nowy", "N1"), "WOD/1/2025"


def on(text):
    return Request("Pomyłka", day(text))


def nets(issued):
    return [(each.buyer.party.name, str(each.kind), f"{each.total.net:.2f}") for _, each in issued]


def water(documents):
    return sum(
        line.quantity for each in documents for line in each.changes() if line.service is Service.WATER
    )


@pytest.fixture
def gmina(tmp_path):
    gmina = Gmina(tmp_path / "gmina.db", round_tariff(), "2025-01-01")
    yield gmina
    assert check.problems(gmina.db) == []


@pytest.fixture
def house(gmina):
    """Read on 07.12 at 30 m³ more, and invoiced for October–December."""
    point = gmina.point(since="2025-09-30", sewage="", G1=100)
    gmina.read("2025-12-07", G1=130)
    assert gmina.bill("2025-Q4", "2025-12-08").total.net == D("159.20")
    return point


def sell(gmina, point, last_day, value, buyer=BUYER, today="2025-12-19"):
    handover = Handover(day(last_day), {gmina.meter("G1").id: D(value)})
    return contracts.hand_over(gmina.db, point, handover, buyer, on(today))


def first_contract(gmina, point):
    return gmina.get_point(point).contracts[0].id


def test_a_house_sold_after_its_invoice(gmina, house):
    assert nets(sell(gmina, house, "2025-12-18", 134)) == [
        ("Anna Król", "correction", "-1.30"),
        ("Anna Król", "invoice", "20.00"),
    ]
    again = gmina.run("2025-Q4", "2025-12-20")
    assert (again.drafts, again.held) == ([], [])
    gmina.read("2026-03-07", G1=144)
    invoice = gmina.bill("2026-Q1")
    assert invoice.buyer.party.name == "Jan Nowy"
    assert [line[3] for line in lines(invoice)] == ["50.00", "10.50"]  # 9.20, and 1.30 for the 13 days


def test_a_sale_reported_after_the_next_invoice_moves_that_to_the_buyer(gmina, house):
    gmina.read("2026-03-07", G1=150)
    gmina.run("2026-Q1", "2026-03-08")
    assert nets(sell(gmina, house, "2025-11-30", 126, today="2026-03-20")) == [
        ("Anna Król", "correction", "-23.10"),  # 4 m³, and 31 of 92 days
        ("Anna Król", "correction", "-109.20"),
    ]
    gmina.read("2026-06-07", G1=160)
    assert [line[3] for line in lines(gmina.bill("2026-Q2"))] == ["170.00", "21.50"]


def test_a_sale_on_the_last_billed_day_leaves_only_water_for_the_final_invoice(gmina, house):
    ((_, final),) = sell(gmina, house, "2025-12-31", 136, today="2026-01-02")
    assert (lines(final), final.period) == (
        [("water", "6", "5.00", "30.00")],
        Span(day("2025-12-08"), day("2025-12-31")),
    )
    corrections.cancel(gmina.db, final.number, on("2026-01-02"), bill_again=True)
    assert gmina.run("2025-Q4", "2026-01-03").total.net == 30


def test_a_sale_keeps_what_was_let_off_by_agreement(gmina, house):
    corrections.correct_quantities(gmina.db, NUMBER, 0, {Service.WATER: D(20)}, on("2025-12-10"))
    ((_, correction),) = sell(gmina, house, "2025-11-30", 126)
    assert lines(correction)[0][:2] == ("water", "16")


def test_a_sale_is_taken_back(gmina, house):
    sell(gmina, house, "2025-12-18", 134)
    issued = contracts.take_back_handover(gmina.db, house, first_contract(gmina, house), on("2025-12-22"))
    assert nets(issued) == [("Anna Król", "correction", "1.30"), ("Anna Król", "correction", "-20.00")]
    assert [reading.on for reading in gmina.meter("G1").readings] == [day("2025-09-30"), day("2025-12-07")]
    gmina.read("2026-03-07", G1=144)
    invoice = gmina.bill("2026-Q1")
    assert (invoice.buyer.party.name, invoice.total.net) == ("Anna Król", D("79.20"))


def test_a_sale_gets_another_day_value_and_buyer(gmina, house):
    sell(gmina, house, "2025-12-18", 134)
    gmina.read("2026-03-07", G1=144)
    gmina.run("2026-Q1")
    handover, right = Handover(day("2025-12-28"), {gmina.meter("G1").id: D(135)}), person("Ewa Bąk", "N2")
    issued = contracts.change_handover(
        gmina.db, house, first_contract(gmina, house), handover, right, on("2026-04-10")
    )
    assert nets(issued) == [
        ("Anna Król", "correction", "1.00"),
        ("Anna Król", "correction", "5.00"),
        ("Jan Nowy", "correction", "-60.50"),
    ]
    invoice = gmina.bill("2026-Q1", "2026-04-10")
    assert (invoice.buyer.party.name, invoice.total.net) == ("Ewa Bąk", D("54.50"))  # 9 m³, 9.20 and 3 days


def test_a_contracts_end_and_a_new_contract_are_taken_back(gmina, house):
    sell(gmina, house, "2025-12-18", 134, buyer=None)
    contracts.start_contract(
        gmina.db, house, BUYER, Handover(day("2025-12-20"), {gmina.meter("G1").id: D(134)})
    )
    with pytest.raises(Refusal, match="ma już następną umowę"):
        contracts.take_back_handover(gmina.db, house, first_contract(gmina, house), on("2025-12-22"))
    contracts.take_back_contract(gmina.db, house, on("2025-12-22"))
    contracts.take_back_handover(gmina.db, house, first_contract(gmina, house), on("2025-12-22"))
    assert sum(each.total.net for each in gmina.documents("2025-Q4")) == D("159.20")


def test_a_suspension_a_group_and_a_flat_rate_reach_into_billed_days(gmina):
    point, today = gmina.point(since="2025-09-30", sewage="", flat=6), on("2026-01-10")
    assert gmina.bill("2025-Q4").total.net == D("99.20")
    changes = (
        supply.suspend(gmina.db, point, Handover(day("2025-11-30")), today),
        supply.set_flat_rate(gmina.db, point, FlatRate(day("2025-11-01"), D(9)), today),
        supply.change_groups(gmina.db, point, day("2025-10-01"), {Service.WATER: "W2"}, today),
        supply.change_suspension(gmina.db, point, Span(day("2025-12-01"), FOREVER), None, today),
    )
    # December's 6 m³ and 3.10 of fee; 3 m³ more; 15 m³ at 2.00 more and 6.10; December's 9 m³ and 6.20.
    assert [each.total.net for ((_, each),) in changes] == [D("-33.10"), 15, D("36.10"), D("69.20")]


def test_a_meter_fitted_in_billed_days_ends_the_flat_rate_there(gmina):
    point = gmina.point(since="2025-09-30", sewage="", flat=6)
    gmina.run("2025-Q4")
    issued = register_changes.fit_with_corrections(
        gmina.db, point, NewMeter("G1", D(0)), day("2025-11-30"), on("2026-01-10")
    )
    assert nets(issued) == [("Anna Król", "correction", "-30.00")]
    gmina.read("2026-03-31", G1=11)
    assert gmina.bill("2026-Q1").total.net == D("64.20")


def test_a_contract_resumed_in_a_mistyped_year_is_mended(gmina):
    point = gmina.point(since="2025-12-31", sewage="", flat=6)
    supply.suspend(gmina.db, point, Handover(day("2025-12-31")))
    supply.resume(gmina.db, point, day("2062-04-01"))
    gmina.run("2026-Q1")
    assert "zawieszona aż do 31.03.2062" in gmina.run("2026-Q2").warnings[0].reason
    (old,) = gmina.get_point(point).suspensions
    issued = supply.change_suspension(
        gmina.db, point, old, Span(old.first, day("2026-03-31")), on("2026-07-10")
    )
    assert nets(issued) == [("Anna Król", "invoice", "99.20")]


def test_a_first_day_a_year_too_early_is_mended_after_its_invoice(gmina):
    point = gmina.point(since="2025-06-30", sewage="", flat=6)
    run = gmina.run("2026-Q3")
    assert "Faktura obejmie 15\xa0miesięcy" in run.warnings[0].reason
    issued = contracts.change_first_day(
        gmina.db, point, first_contract(gmina, point), day("2026-07-01"), on("2026-10-10")
    )
    assert nets(issued) == [("Anna Król", "correction", "-396.80")]  # 72 m³ and four fees


def test_a_first_day_in_a_mistyped_year_takes_its_reading_and_balance_with_it(gmina):
    owner = gmina.customer()
    point = gmina.point(owner, since="2062-09-30", sewage="", G1=100)
    debts.set_opening_balance(gmina.db, owner, D(50), day("2062-09-30"))
    contracts.change_first_day(
        gmina.db, point, first_contract(gmina, point), day("2025-10-01"), on("2025-12-01")
    )
    assert [gmina.owes(owner, when)[0] for when in ("2025-12-01", "2063-01-01")] == ["50.00", "50.00"]
    gmina.read("2025-12-31", G1=110)
    assert gmina.bill("2025-Q4").total.net == D("59.20")


def test_a_point_added_by_mistake_leaves_a_joint_invoice_and_frees_its_numbers(gmina):
    owner = gmina.customer(joint_invoice=True)
    wrong = gmina.point(owner, since="2025-09-30", sewage="", G1=0)
    gmina.point(owner, since="2025-09-30", sewage="", G2=0)
    gmina.read("2025-12-31", G1=10, G2=20)
    gmina.run("2025-Q4")
    assert nets(register_changes.take_back_point(gmina.db, wrong, on("2026-01-05"))) == [
        ("Anna Król", "correction", "-59.20")
    ]
    assert [each.place.number for each in cards.get_card(gmina.db, owner).points] == ["P2"]
    (correction,) = corrections.correct_readings(gmina.db, "WOD/1/2026", {"G2": D(21)}, on("2026-01-05"))
    assert correction[1].total.net == 5
    place = cards.get_point(gmina.db, wrong + 1).place
    register.edit_point(gmina.db, wrong + 1, replace(place, number="P1"))
    assert gmina.get_point(wrong + 1).place.number == "P1"


@pytest.fixture
def estimated(gmina):
    gmina.point(since="2025-06-30", sewage="", G1=100)
    readings.estimate(gmina.db, gmina.meter("G1").id, day("2025-09-30"), D(60))
    gmina.run("2025-Q3")
    return gmina


def test_correcting_an_estimates_quantity_is_a_new_estimate(estimated):
    corrections.correct_quantities(estimated.db, NUMBER, 0, {Service.WATER: D(10)}, on("2025-10-10"))
    estimated.read("2025-12-31", G1=120)
    assert estimated.run("2025-Q4").corrections == []
    assert water(estimated.documents("2025-Q4")) == 10


@pytest.mark.parametrize(("real", "billed"), [(120, 0), (170, 10)])
def test_a_forgiven_estimate_is_never_given_back(estimated, real, billed):
    corrections.cancel(estimated.db, NUMBER, on("2025-10-10"))
    estimated.read("2025-12-31", G1=real)
    assert estimated.run("2025-Q4").corrections == []
    assert water(estimated.documents("2025-Q4")) == billed
    assert estimated.account(1, "2026-01-31").overpayment == 0


def test_too_high_an_estimate_is_corrected_at_its_own_vat_rate(estimated):
    tariffs.set_vat_rate(estimated.db, day("2025-10-01"), 23)
    estimated.read("2025-12-31", G1=120)
    run = estimated.run("2025-Q4")
    assert [
        (each.correction.original_number, each.total.net, each.total.vat) for each in run.corrections
    ] == [(NUMBER, -200, -16)]
    assert lines(estimated.documents("2025-Q4")[0]) == [("water_fee", "1", "9.20", "9.20")]
    issued = corrections.correct_readings(estimated.db, "WOD/1/2026", {"G1": D(180)}, on("2026-01-10"))
    assert [each.total.net for _, each in issued] == [
        100,
        200,
    ]  # it was a misreading, and the estimate stands


def test_an_estimate_leaves_room_for_what_the_garden_took_afterwards(gmina):
    gmina.point(since="2025-06-30", G1=0, O1=0)
    readings.estimate(gmina.db, gmina.meter("G1").id, day("2025-09-30"), D(60))
    gmina.read("2025-09-30", O1=10)
    gmina.run("2025-Q3")
    gmina.read("2025-12-31", G1=65, O1=25)
    (correction,) = gmina.run("2025-Q4").corrections
    assert [line[:2] for line in lines(correction)[:2]] == [("water", "50"), ("sewage", "40")]
    assert [line[0:2] for line in lines(gmina.documents("2025-Q4")[0])] == [
        ("water", "15"),
        ("water_fee", "1"),
    ]


@pytest.fixture
def block(gmina):
    """The building's meter shows 200 m³, of which 50 went to its flat, whose invoice is then cancelled."""
    building, flat = (gmina.point(since="2025-06-30", sewage="", **{name: 0}) for name in ("G1", "G2"))
    special_terms.set_building(gmina.db, flat, building)
    gmina.read("2025-09-30", G1=200, G2=50)
    gmina.run("2025-Q3")
    assert len(corrections.cancel(gmina.db, "WOD/2/2025", on("2025-10-04"), bill_again=True)) == 1
    return gmina


@pytest.mark.parametrize("mend", ["value", "later reading"])
def test_a_flat_billed_again_with_a_new_reading_corrects_its_building(block, mend):
    if mend == "value":
        readings.change_value(block.db, block.meter("G2").id, day("2025-09-30"), D(100))
    else:
        block.read("2025-10-05", G2=100)
    assert check.problems(block.db) == []
    assert water(block.run("2025-Q3", "2025-10-06").corrections) == -50
    assert water(block.documents("2025-Q3")) == 200


def test_a_flat_billed_again_with_the_next_quarter_is_deducted_once(block):
    block.read("2025-12-31", G1=400, G2=80)
    assert block.run("2025-Q4").corrections == []
    assert [water([each]) for each in block.documents("2025-Q4")] == [170, 80]
    assert water(block.documents("2025-Q3") + block.documents("2025-Q4")) == 400


def test_a_building_sold_between_readings_shares_its_flats_water_by_days(gmina):
    building, flat = (gmina.point(since="2025-09-30", sewage="", **{name: 0}) for name in ("G1", "G2"))
    special_terms.set_building(gmina.db, flat, building)
    gmina.read("2025-12-31", G1=200, G2=184)
    gmina.run("2025-Q4")
    ((_, correction),) = sell(gmina, building, "2025-11-15", 100, today="2026-01-10")
    assert lines(correction)[0][:2] == ("water", "8")  # 46 of 92 days
    gmina.read("2026-03-31", G1=300, G2=274)
    gmina.run("2026-Q1")
    assert water(gmina.documents("2026-Q1")[:1]) == 8 + 10


def test_forgiveness_stays_with_the_point_that_was_not_corrected(gmina):
    owner = gmina.customer(joint_invoice=True)
    for name in ("G1", "G2"):
        gmina.point(owner, since="2025-06-30", sewage="", **{name: 0})
    gmina.read("2025-09-30", G1=10, G2=20)
    gmina.run("2025-Q3")
    corrections.cancel(gmina.db, NUMBER, on("2025-10-10"))
    corrections.correct_quantities(gmina.db, NUMBER, 0, {Service.WATER: D(4)}, on("2025-10-10"))
    with pytest.raises(Refusal, match="niczego by nie zmieniła"):
        corrections.correct_period(gmina.db, parse_period("2025-Q3"), on("2025-10-10"))
    assert water(gmina.documents("2025-Q3")) == 4
    corrections.withdraw_forgiveness(gmina.db, NUMBER, on("2025-10-10"))
    assert water(gmina.documents("2025-Q3")) == 24


@pytest.mark.parametrize(
    "read_on", [("2025-06-20", "2025-07-20", "2025-08-20"), ("2025-07-02", "2025-08-02", "2025-09-02")]
)
def test_a_corrected_group_leaves_the_invoice_before_alone(tmp_path, read_on):
    gmina = Gmina(tmp_path / "gmina.db", round_tariff(cycle=1), "2025-01-01")
    gmina.point(since=read_on[0], sewage="", G1=0)
    for month, when, value in (("2025-07", read_on[1], 10), ("2025-08", read_on[2], 30)):
        gmina.read(when, G1=value)
        gmina.run(month)
    issued = corrections.correct_groups(gmina.db, "WOD/2/2025", 0, {Service.WATER: "W2"}, on("2025-09-10"))
    assert nets(issued) == [("Anna Król", "correction", "49.20")]  # 20 m³ at 2.00 more, and 9.20
    with pytest.raises(Refusal, match="niczego by nie zmieniła"):
        corrections.correct_period(gmina.db, parse_period("2025-07"), on("2025-09-10"))


def test_a_flat_read_in_other_months_is_deducted_from_its_building_by_days(gmina):
    building = gmina.point(since="2025-09-30", sewage="", route="A", G1=0)
    special_terms.set_building(
        gmina.db, gmina.point(since="2025-09-30", sewage="", route="B", G2=0), building
    )
    gmina.read("2025-12-31", G1=92, G2=92)  # 1 m³ a day passes both meters
    gmina.run("2025-Q4")
    routes.set_months(gmina.db, {"B": 1})
    for on_day, value, period in (
        ("2026-01-31", 123, "2025-11..2026-01"),
        ("2026-04-30", 212, "2026-02..2026-04"),
        ("2026-07-31", 304, "2026-05..2026-07"),
    ):
        gmina.read(on_day, G2=value)
        gmina.run(period)
    for on_day, value, period in (("2026-03-31", 182, "2026-Q1"), ("2026-06-30", 273, "2026-Q2")):
        gmina.read(on_day, G1=value)
        (draft,) = gmina.run(period, "2026-08-03").drafts
        assert (draft.point_ids, draft.total.net) == ([building], D("9.20"))


def test_a_flat_read_after_a_change_of_price_gives_its_building_no_negative_line(gmina):
    enactment.add_tariff(gmina.db, round_tariff(water="6.00"), day("2026-01-01"))
    building, flat = (gmina.point(since="2025-09-30", sewage="", **{name: 0}) for name in ("G1", "G2"))
    special_terms.set_building(gmina.db, flat, building)
    gmina.read("2025-12-31", G1=500)
    gmina.read("2026-01-05", G2=498)
    gmina.run("2025-Q4", "2026-01-06")
    assert gmina.documents("2025-Q4")[0].total.net == D("19.20")  # 2 m³ at 5.00, and the fee


def test_a_correction_that_moves_water_into_a_forgiven_period_says_so(gmina):
    gmina.point(since="2025-06-30", sewage="", G1=0)
    for on_day, value, period in (("2025-09-30", 30, "2025-Q3"), ("2025-12-31", 60, "2025-Q4")):
        gmina.read(on_day, G1=value)
        gmina.run(period)
    corrections.cancel(gmina.db, "WOD/1/2026", on("2026-01-10"))
    ((_, issued),) = corrections.correct_readings(gmina.db, "WOD/1/2025", {"G1": D(10)}, on("2026-01-11"))
    assert "darowane zużycie za dni 01.10.2025–31.12.2025 rośnie do 50" in issued.correction.reason


def test_the_report_says_that_a_new_owner_waits_for_the_next_run(gmina):
    point = gmina.point(since="2025-06-30", sewage="", G1=0)
    for on_day, value, period in (("2025-09-30", 30, "2025-Q3"), ("2025-12-31", 60, "2025-Q4")):
        gmina.read(on_day, G1=value)
        gmina.run(period)
    sell(gmina, point, "2025-09-15", 25, today="2026-01-10")
    with quarter_figures.opened(gmina.db, parse_period("2025-Q4")) as found:
        (waiting,) = found.figures.unbilled
    assert "wejdzie do następnego rozliczenia" in waiting.reason


def test_a_hold_is_lifted_from_a_whole_joint_invoice_and_does_not_pass_to_a_buyer(gmina):
    owner = gmina.customer(joint_invoice=True)
    points = [gmina.point(owner, since="2025-09-30", sewage="", **{name: 0}) for name in ("G1", "G2")]
    runs.hold_back(gmina.db, points, "spór")
    runs.let_go(gmina.db, points[0])
    assert [gmina.get_point(each).hold for each in points] == ["", ""]
    runs.hold_back(gmina.db, points, "spór")
    sell(gmina, points[0], "2025-11-15", 5)
    assert [gmina.get_point(each).hold for each in points] == ["", "spór"]


def test_a_point_held_since_moving_in_pays_no_fee_twice_when_its_route_changes_months(gmina):
    for name in ("G1", "G2"):
        gmina.point(since="2025-10-10", sewage="", route="A", **{name: 0})
    routes.set_months(gmina.db, {"A": 1})
    gmina.read("2026-01-11", G1=10)
    gmina.run("2025-11..2026-01")
    routes.set_months(gmina.db, {"A": 2})
    gmina.read("2026-02-11", G2=10)
    (draft,) = gmina.run("2025-12..2026-02").drafts
    assert draft.sections[0].days == Span(day("2025-11-01"), day("2026-02-28"))
