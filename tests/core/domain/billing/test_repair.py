"""A house read on 07.12 at 30 m³ more and invoiced for October–December, at 5.00 and a fee of 9.20."""

from dataclasses import replace
from decimal import Decimal as D

import pytest

from tests.support.gmina import day, round_tariff
from zdroj.core.domain.billing.billed_once import Charged, Recorded, faults
from zdroj.core.domain.billing.charges import work_out
from zdroj.core.domain.billing.invoice import sum_of
from zdroj.core.domain.billing.repair import Change, repair
from zdroj.core.domain.billing.rescoping import Billed, as_settled
from zdroj.core.domain.common.periods import Span, parse_period
from zdroj.core.domain.register.meters import Meter, MeterKind, Reading, ReadingKind
from zdroj.core.domain.register.points import Contract, Membership, Place, Point
from zdroj.core.domain.register.scope import MeterRange, Scope
from zdroj.core.domain.tariffs.tariff import DatedTariff, Service, Tariffs

Q4, OPENED, READ, SOLD = parse_period("2025-Q4"), day("2025-09-30"), day("2025-12-07"), day("2025-12-18")
SCOPE = Scope(1, Q4, Q4, (MeterRange(1, OPENED, READ),))


def prices(water="5.00"):
    return Tariffs([DatedTariff(round_tariff(water=water), day("2025-01-01"))], [(day("2020-01-01"), "8")])


def house(kind=ReadingKind.READ):
    meter = Meter(1, "G1", MeterKind.MAIN, (Reading(OPENED, D(100)), Reading(READ, D(130), kind)))
    groups = (Membership(Service.WATER, Q4.first, "W1"),)
    point = Point(1, Place("P1", "Polna 1", "Łąkowo"), (Contract(1, 1, Q4.first),), groups, (meter,))
    return as_settled(point, [(SCOPE, D(30))])


def billed(point, **more):
    return [replace(Billed(1, SCOPE, work_out(point, SCOPE, prices()), D(30), by_run=True), **more)]


def sold(point):
    ended = replace(point.contracts[0], last_day=SOLD)
    return replace(point, contracts=(ended,)).with_reading(1, Reading(SOLD, D(134)))


def net(section):
    return sum_of(section.lines).net


def test_a_sale_cuts_the_invoice_short_and_leaves_its_water_to_a_final_one():
    found = repair([Change(house(), sold(house()), billed(house()))], prices())
    assert [(each.scope.days.last, net(each.section)) for each in found.restated] == [(SOLD, D("157.90"))]
    assert [(scope.days.days, net(section)) for scope, section in found.finals] == [(0, 20)]


def test_a_forgiven_settlement_follows_the_sale_and_gets_no_correction():
    (restated,) = repair(
        [Change(house(), sold(house()), billed(house(), charged=None, is_forgiven=True))], prices()
    ).restated
    assert (restated.scope.days.last, restated.section) == (SOLD, None)


def test_a_price_that_was_wrong_before_is_left_until_the_clerk_asks():
    change = Change(house(), house(), billed(house()))
    assert repair([change], prices("6.00")).restated == []
    assert net(repair([replace(change, forced={1: None})], prices("6.00")).restated[0].section) == D("189.20")


def test_an_estimate_comes_down_only_when_the_lower_reading_is_billed():
    point = house(ReadingKind.ESTIMATE).with_reading(1, Reading(day("2026-03-07"), D(110)))
    following = Scope(1, Q4.shifted(3), Q4.shifted(3), (MeterRange(1, READ, day("2026-03-07")),))
    change = Change(point, point, billed(point))
    assert repair([change], prices()).restated == []
    assert repair([replace(change, added=[following])], prices()).restated[0].volume == 10
    assert work_out(point, following, prices()).volume == 0


@pytest.mark.parametrize(
    ("scope", "times_charged", "fault"),
    [
        (SCOPE, 1, None),
        (SCOPE, 2, "abonament albo ryczałt naliczono za 92\xa0dni za dużo"),
        (SCOPE, 0, "woda: na fakturach 0\xa0m³, a powinno być 30\xa0m³"),
        (
            replace(SCOPE, days=Span(day("2025-10-05"), Q4.last)),
            1,
            "dni od 01.10.2025 pominięto albo rozliczono dwa razy",
        ),
        (
            replace(SCOPE, meters=(MeterRange(1, day("2025-10-05"), READ),)),
            1,
            "zużycie z wodomierza G1 pominięto albo rozliczono dwa razy",
        ),
    ],
)
def test_the_proof_finds_what_is_billed_twice_or_never(scope, times_charged, fault):
    charged = Charged()
    for _ in range(times_charged):
        charged.add(work_out(house(), SCOPE, prices()))
    assert next(faults(house(), [Recorded(scope, True, False, {})], charged, prices()), None) == fault
