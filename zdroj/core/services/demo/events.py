"""The demo's odd cases. A demo too small for all of them gets the first few."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import cycle

from zdroj.core.domain.common.periods import DAY, Span
from zdroj.core.domain.register.meters import MeterKind, Reading, ReadingKind
from zdroj.core.domain.reporting.intakes import Intake
from zdroj.core.services.billing import complaints, contracts, corrections, runs, supply
from zdroj.core.services.demo.village import House, Village
from zdroj.core.services.register import cards, meters, readings
from zdroj.core.services.register.handovers import Handover
from zdroj.core.services.register.meters import NewMeter
from zdroj.core.services.reporting import water
from zdroj.core.services.tariffs.price_list import price_list

PLANTED = (1.5, 0.0, 2.0, 0.1, 3.0, 0.0, 5.0, 0.4)
"""Leaks, and meters that stopped at some time in the last quarter, as factors of the usual use."""


def _plain_houses(village: Village) -> list[House]:
    return [house for house in village.houses[10:] if len(house.dials) == 1 and not house.months_early]


def before_last_run(village: Village, quarter: Span) -> None:
    """Estimates for the last quarter's readings to settle."""
    for house in _plain_houses(village)[-30::10]:
        dial = house.dials[0]
        last = cards.get_point(village.db, house.point_id).meter(dial.id).readings[-1]
        readings.remove_reading(village.db, dial.id, last.on)
        readings.estimate(village.db, dial.id, quarter.last, Decimal(house.usual))


def in_last_quarter(village: Village, quarter: Span, today: date) -> None:
    plain = _plain_houses(village)[:-30]
    cases: list[Callable[[Village, House, Span], None]] = [
        _leak,
        _stands_still,
        _corrected,
        _exchanged,
        _sold,
        _rolled_over,
        _faulty,
        _suspended,
        _reported,
    ]
    odd, rest = plain[: len(cases)], plain[len(cases) :]
    gardens = [
        house
        for house in village.houses[10:]
        if house.dials[-1:] and house.dials[-1].kind is MeterKind.DEDUCTION and not house.months_early
    ]
    planted = dict(zip((house.point_id for house in rest[40::65]), cycle(PLANTED)))
    misread = gardens[2:3]
    village.read(quarter, {house.point_id for house in [*odd, *rest[5::130], *misread]}, planted)
    for case, house in zip(cases, odd, strict=False):
        case(village, house, quarter)
    for house in misread:
        for dial, use in zip(house.dials, (12, 21), strict=True):
            readings.enter_reading(village.db, dial.id, Reading(quarter.last - 2 * DAY, dial.value + use))
    for house in rest[:1]:
        item = replace(price_list(village.db)[0], price=Decimal(1800))
        on = quarter.last - 20 * DAY
        runs.invoice_sale(village.db, house.customer_id, [item.line(Decimal(1))], on, on)
        subject = "Odbiorca uważa, że wodomierz zawyża zużycie, i prosi o jego sprawdzenie."
        complaints.register_complaint(village.db, house.customer_id, today - 9 * DAY, subject)


def _read(
    village: Village, house: House, quarter: Span, use: int, kind: ReadingKind = ReadingKind.READ
) -> None:
    dial = house.dials[0]
    readings.enter_reading(village.db, dial.id, Reading(quarter.last - 4 * DAY, dial.value + use, kind))


def _leak(village: Village, house: House, quarter: Span) -> None:
    _read(village, house, quarter, house.usual * 7)


def _stands_still(village: Village, house: House, quarter: Span) -> None:
    _read(village, house, quarter, 0)


def _reported(village: Village, house: House, quarter: Span) -> None:
    _read(village, house, quarter, house.usual, ReadingKind.CUSTOMER)


def _corrected(village: Village, house: House, quarter: Span) -> None:
    dial, invoice = house.dials[0], cards.get_card(village.db, house.customer_id).invoices[0]
    request = corrections.Request("Błędnie spisany stan wodomierza.", quarter.first + 15 * DAY)
    corrections.correct_readings(village.db, invoice.number, {dial.number: dial.value - 3}, request)
    _read(village, house, quarter, house.usual)


def _exchanged(village: Village, house: House, quarter: Span) -> None:
    dial, on = house.dials[0], quarter.first + 40 * DAY
    new = NewMeter(f"N{dial.number[1:]}", Decimal(0), legalised_until=date(on.year + 5, 12, 31))
    dial.id = meters.exchange_meter(village.db, dial.id, on, dial.value + house.usual // 2, new)
    dial.value = new.value
    _read(village, house, quarter, house.usual // 2)


def _sold(village: Village, house: House, quarter: Span) -> None:
    dial, on = house.dials[0], quarter.first + 45 * DAY
    place = cards.get_point(village.db, house.point_id).place
    owner = village.person(len(village.houses) + 1, place.address, place.village)
    handover = Handover(on, {dial.id: dial.value + house.usual // 2})
    issued_on = quarter.last - 20 * DAY if village.months_early else on  # after the other villages' invoices
    contracts.change_owner(village.db, house.point_id, handover, owner, issued_on)
    _read(village, house, quarter, house.usual)


def _rolled_over(village: Village, house: House, quarter: Span) -> None:
    dial, new = house.dials[0], NewMeter(f"R{house.dials[0].number[1:]}", Decimal(9996))
    meter_id = meters.exchange_meter(village.db, dial.id, quarter.first + 5 * DAY, dial.value + 1, new)
    readings.enter_reading(
        village.db, meter_id, Reading(quarter.last - DAY, Decimal(house.usual)), rolled_over=True
    )


def _faulty(village: Village, house: House, quarter: Span) -> None:
    dial, on = house.dials[0], quarter.last - 10 * DAY
    new = NewMeter(f"N{dial.number[1:]}", Decimal(0), legalised_until=date(on.year + 5, 12, 31))
    meters.record_fault(village.db, dial.id, on, on, new=new, agreed=Decimal(house.usual))


def _suspended(village: Village, house: House, quarter: Span) -> None:
    dial = house.dials[0]
    supply.suspend(village.db, house.point_id, Handover(quarter.first + 30 * DAY, {dial.id: dial.value + 4}))


def pump(village: Village, quarters: list[Span]) -> None:
    """Two intakes, which lose a tenth and a fifth of their water. The last quarter is the clerk's."""
    db, names = village.db, village.words["villages"]
    intakes = {
        water.save_intake(db, Intake(f"SUW {names[0]}")): (f"SUW {names[0]}", 1.13),
        water.save_intake(db, Intake(f"SUW {names[1]}", tuple(names[1:4]))): (f"SUW {names[1]}", 1.28),
    }
    for quarter in quarters[:-1]:
        with db.read() as connection:
            sold = water.read_balances(connection, quarter)
        pumped = {
            key: Decimal(round(float(sold[name].sold) * factor * village.dice.uniform(0.97, 1.04)))
            for key, (name, factor) in intakes.items()
        }
        water.save_pumping(db, quarter, {key: (volume, volume // 50) for key, volume in pumped.items()})
