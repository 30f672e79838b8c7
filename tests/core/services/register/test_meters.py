"""Water alone, at 5.76 from 2022-07-01 and 5.63 before."""

from decimal import Decimal as D

import pytest

from tests.support.gmina import day, lines
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.register.meters import LowerReading, ReadingKind
from zdroj.core.services.billing import register_changes
from zdroj.core.services.register import legalisation, meters, readings
from zdroj.core.services.register.meters import NewMeter


def notes(invoice):
    return " ".join(note for use in invoice.sections[0].meters for note in use.notes)


def test_an_exchange_bills_the_old_meter_to_its_removal_and_the_new_from_its_fitting(gmina):
    gmina.point(sewage="", G1=100)
    meters.exchange_meter(gmina.db, gmina.meter("G1").id, day("2022-08-10"), D(112), NewMeter("G2", D(2)))
    assert [held.reason for held in gmina.run().held] == ["Brak odczytu wodomierza G2."]
    gmina.read("2022-09-30", G2=11)
    invoice = gmina.bill()
    assert lines(invoice) == [("water", "21", "5.76", "120.96")]
    assert notes(invoice) == "zdemontowany 10.08.2022 zamontowany 10.08.2022"


def test_an_exchange_entered_by_mistake_is_undone(gmina):
    point = gmina.point(G1=100)
    before = gmina.get_point(point)
    new = meters.exchange_meter(
        gmina.db, gmina.meter("G1").id, day("2022-08-10"), D(112), NewMeter("G2", D(0))
    )
    register_changes.delete_meter(gmina.db, new)
    assert gmina.get_point(point) == before


def test_an_exchange_for_a_meter_fitted_elsewhere_changes_nothing(gmina):
    gmina.point(G1=100)
    gmina.point(G2=0)
    before = gmina.dump()
    with pytest.raises(Refusal, match="już zamontowany w punkcie P2"):
        meters.exchange_meter(gmina.db, gmina.meter("G1").id, day("2022-08-10"), D(112), NewMeter("G2", D(0)))
    assert gmina.dump() == before


def test_a_lower_value_is_a_roll_over_only_when_confirmed(gmina):
    gmina.point(sewage="", G1=99990)
    with pytest.raises(LowerReading):
        gmina.read("2022-09-30", G1=15)
    gmina.read("2022-09-30", rolled_over=True, G1=15)
    assert lines(gmina.bill()) == [("water", "25", "5.76", "144.00")]


def test_a_reading_dated_before_the_previous_one_is_refused(gmina):
    gmina.point(G1=100)
    gmina.read("2022-09-30", G1=120)
    with pytest.raises(Refusal, match="wcześniejsza niż data poprzedniego odczytu"):
        gmina.read("2022-09-01", G1=110)


def test_a_meter_fitted_in_mid_period_ends_the_flat_rate(gmina):
    point = gmina.point(sewage="", flat=6)
    meters.fit_meter(gmina.db, point, NewMeter("G1", D(0)), day("2022-07-31"))
    gmina.read("2022-09-30", G1=9)
    assert lines(gmina.bill()) == [("water", "15", "5.76", "86.40")]


def fault(gmina, found_on, until, **more):
    meters.record_fault(gmina.db, gmina.meter("G1").id, day(found_on), day(until), **more)


def test_a_faulty_meter_is_billed_by_the_three_months_before(gmina):
    gmina.point(sewage="", G1=0)
    gmina.read("2022-09-30", G1=46)  # 0.5 m³ a day
    gmina.run()
    fault(gmina, "2022-10-20", "2022-11-09", new=NewMeter("G2", D(0)))  # 40 days
    gmina.read("2022-12-31", G2=30)
    invoice = gmina.bill("2022-Q4")
    assert lines(invoice) == [("water", "50", "5.76", "288.00")]
    assert "z 3 miesięcy przed stwierdzeniem" in notes(invoice)


def test_failing_that_by_the_same_period_last_year(gmina):
    gmina.point(since="2021-06-30", sewage="", G1=0)
    gmina.read("2021-09-30", G1=70)
    gmina.read("2022-06-30", G1=100)
    gmina.run("2022-Q2")
    fault(gmina, "2022-09-30", "2022-09-30")
    invoice = gmina.bill()
    assert lines(invoice) == [("water", "70", "5.76", "403.20")]
    assert "w tym samym okresie ubiegłego roku" in notes(invoice)


def test_failing_that_by_last_years_monthly_average(gmina):
    gmina.point(since="2021-09-30", sewage="", G1=0)
    gmina.read("2021-12-31", G1=24)  # 8 m³ a month
    gmina.read("2022-06-30", G1=100)
    gmina.run("2022-Q2")
    fault(gmina, "2022-09-30", "2022-09-30")
    invoice = gmina.bill()
    assert lines(invoice) == [("water", "24", "5.76", "138.24")]
    assert "miesięcznego zużycia w ubiegłym roku" in notes(invoice)


def test_with_no_average_a_quantity_has_to_be_agreed(gmina):
    gmina.point(sewage="", G1=0)
    with pytest.raises(Refusal, match="uzgodnioną ilość"):
        fault(gmina, "2022-09-30", "2022-09-30")
    fault(gmina, "2022-09-30", "2022-09-30", agreed=D(10))
    assert lines(gmina.bill()) == [("water", "10", "5.76", "57.60")]


def test_the_next_real_reading_settles_an_estimate(gmina):
    gmina.point(sewage="", G1=100)
    readings.estimate(gmina.db, gmina.meter("G1").id, day("2022-09-30"), D(20))
    assert "stan szacunkowy" in notes(gmina.bill())
    gmina.read("2022-12-31", G1=150)
    invoice = gmina.bill("2022-Q4")
    assert lines(invoice) == [("water", "30", "5.76", "172.80")]
    assert "rozliczenie wcześniejszego szacunku" in notes(invoice)


def test_all_unread_meters_are_estimated_at_once_where_there_is_a_history(gmina):
    gmina.point(sewage="", G1=0)
    gmina.read("2022-09-30", G1=46)
    gmina.run()
    gmina.point(since="2022-09-30", G2=0)
    ids = [gmina.meter(number).id for number in ("G1", "G2")]
    assert readings.estimate_all(gmina.db, ids, day("2022-12-31")) == (1, ["G2"])
    assert lines(gmina.bill("2022-Q4")) == [("water", "46", "5.76", "264.96")]


def test_an_interim_reading_at_a_price_change_replaces_the_split_by_days(gmina):
    gmina.point(since="2022-06-20", sewage="", G1=100)
    gmina.read("2022-06-30", ReadingKind.INTERIM, G1=110)
    gmina.read("2022-09-28", ReadingKind.CUSTOMER, G1=131)
    invoice = gmina.bill()
    assert lines(invoice) == [("water", "10", "5.63", "56.30"), ("water", "21", "5.76", "120.96")]
    assert notes(invoice) == "stan podany przez odbiorcę"


def test_a_billed_reading_changes_only_by_a_correction(gmina):
    gmina.point(G1=0)
    gmina.read("2022-09-30", G1=5)
    gmina.run()
    with pytest.raises(Refusal, match="zmienia się korektą"):
        readings.change_value(gmina.db, gmina.meter("G1").id, day("2022-09-30"), D(6))
    with pytest.raises(Refusal, match="zmienia się korektą"):
        readings.remove_reading(gmina.db, gmina.meter("G1").id, day("2022-09-30"))


def test_meters_falling_due_for_legalisation_are_listed_earliest_first(gmina):
    gmina.point(G1=0, G2=0, G3=0, G4=0)
    for number, until in {
        "G1": "2022-12-31",
        "G2": "2021-12-31",
        "G3": "2027-12-31",
        "G4": "2020-12-31",
    }.items():
        meter = gmina.meter(number)
        register_changes.edit_meter(gmina.db, meter.id, number, meter.kind, day(until))
    register_changes.remove_meter(gmina.db, gmina.meter("G4").id, day("2022-08-01"), D(0))
    assert [due.meter.number for due in legalisation.legalisation_due(gmina.db, day("2023-03-31"))] == [
        "G2",
        "G1",
    ]
