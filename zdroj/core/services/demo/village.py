"""The demo's houses, and the water that they use."""

import random
from collections.abc import Container, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import Any

from stdnum.pl import nip

from zdroj.core.domain.common.periods import DAY, Span, add_months
from zdroj.core.domain.common.progress import Progress
from zdroj.core.domain.office.parties import Customer, Party
from zdroj.core.domain.register.meters import MeterKind, Reading
from zdroj.core.domain.register.points import Place
from zdroj.core.domain.tariffs.tariff import Service
from zdroj.core.services.register.meters import NewMeter
from zdroj.core.services.register.register import NewPoint, store_customer, store_point
from zdroj.core.services.tariffs.tariffs import read_tariffs
from zdroj.core.storage.database import Database
from zdroj.core.storage.register import meters as meter_store
from zdroj.core.storage.register import points as point_store

# Each quarter's use against the household's usual one.
_SEASONS = {
    MeterKind.MAIN: (0.9, 1.05, 1.2, 0.9),
    MeterKind.DEDUCTION: (0.0, 0.2, 0.35, 0.0),
    MeterKind.WELL: (0.4, 0.5, 0.5, 0.4),
    MeterKind.FLOW: (0.7, 0.8, 0.9, 0.7),
}
_SCHOOL, _SCHOOL_GYM = 7, 8
_FIRE_STATION = 33


@dataclass(slots=True)
class Dial:
    id: int
    number: str
    kind: MeterKind
    value: Decimal


@dataclass(slots=True)
class House:
    point_id: int
    customer_id: int
    usual: int
    """m³ a quarter."""
    dials: list[Dial]
    months_early: int = 0
    """How long before the quarter's last month its village is read."""


@dataclass(slots=True)
class Village:
    db: Database
    words: Mapping[str, Any]
    dice: random.Random
    houses: list[House] = field(default_factory=list)
    months_early: Mapping[str, int] = field(default_factory=dict)
    """By village, for those that are read before the quarter's last month."""

    def person(self, number: int, address: str, town: str) -> Customer:
        first_name = self.dice.choice(self.words[self.dice.choice(["women", "men"])])
        name = f"{self.dice.choice(self.words['surnames'])} {first_name}"
        return Customer(f"{number:05}", Party(name, address, self.words["operator"]["postcode"], town))

    def _place(self, index: int) -> Place:
        villages, streets = self.words["villages"], self.words["streets"]
        house, village = divmod(index, len(villages) + 2)
        if village < len(villages) and village:
            name, address = villages[village], f"{villages[village]} {house + 1}"
        else:
            # The seat of the gmina is three times the size of a village, and has streets.
            house, street = divmod(3 * house + max(village - len(villages) + 1, 0), len(streets))
            name, address = villages[0], f"ul. {streets[street]} {house + 1}"
        return Place(f"P{index + 1}", address, name, name)

    def _customer(self, index: int, place: Place, is_firm: bool) -> Customer:
        customer = self.person(index + 1, place.address, place.village)
        if index == _SCHOOL:
            school = replace(customer.party, name=f"Szkoła Podstawowa, {place.village}")
            buyer = replace(customer.party, name="Stowarzyszenie Przyjaciół Szkoły", nip=self._nip())
            return replace(
                customer, party=buyer, recipient=school, joint_invoice=True, local_government=False
            )
        if index == _FIRE_STATION:
            station = replace(customer.party, name=f"Remiza gminna, {place.village}")
            return replace(customer, party=self._gmina(), recipient=station, local_government=True)
        if is_firm:
            name = f"{self.dice.choice(self.words['trades'])} {customer.party.name}"
            return replace(customer, party=replace(customer.party, name=name, nip=self._nip()))
        return customer

    def _gmina(self) -> Party:
        return Party(**{name: value for name, value in self.words["operator"].items() if name != "account"})

    def _nip(self) -> str:
        """Valid, but of a tax office that doesn't exist."""
        while not nip.is_valid(digits := f"999{self.dice.randrange(10**7):07}"):
            pass
        return digits

    def _kinds(self, is_firm: bool, on_sewer: bool) -> list[MeterKind]:
        chance = self.dice.random()
        if not is_firm and chance < 0.04:
            return []
        if on_sewer and chance > 0.8:
            other = MeterKind.FLOW if is_firm else MeterKind.WELL if chance > 0.97 else MeterKind.DEDUCTION
            return [MeterKind.MAIN, other]
        return [MeterKind.MAIN]

    def settle(self, points: int, first_day: date, today: date, progress: Progress) -> None:
        dice = self.dice
        with self.db.write() as connection:
            tariffs, customer_id, settled = read_tariffs(connection), 0, []
            for index in range(points):
                progress(index, points)
                place = self._place(index)
                is_firm, on_sewer = (
                    index in (_SCHOOL, _SCHOOL_GYM, _FIRE_STATION) or dice.random() < 0.04,
                    dice.random() < 0.65,
                )
                if index != _SCHOOL_GYM:
                    customer_id = store_customer(connection, self._customer(index, place, is_firm))
                codes = self.words["business" if is_firm else "household"]
                groups = {
                    Service(name): code for name, code in codes.items() if on_sewer or name == Service.WATER
                }
                meters = [
                    NewMeter(
                        f"{'GOSK'[list(MeterKind).index(kind)]}{index + 1:06}",
                        Decimal(dice.randrange(20, 3000)),
                        kind,
                        date(today.year + (0 if dice.random() < 0.02 else dice.randint(1, 5)), 12, 31),
                    )
                    for kind in self._kinds(is_firm, on_sewer)
                ]
                flat_rate = None if meters else Decimal("2.4") * dice.randint(1, 5)
                early = self.months_early.get(place.village, 0)
                new = NewPoint(
                    place, groups, add_months(first_day, -early), meters, flat_rate, taken_over=True
                )
                usual = dice.randint(30, 250) if is_firm else dice.randint(6, 45)
                settled.append(
                    (store_point(connection, customer_id, new, tariffs), customer_id, usual, early)
                )
            loaded = {point.id: point.meters for point in point_store.each(connection)}
        self.houses = [
            House(
                point_id,
                owner,
                usual,
                [Dial(m.id, m.number, m.kind, m.readings[0].value) for m in loaded[point_id]],
                early,
            )
            for point_id, owner, usual, early in settled
        ]

    def read(
        self, quarter: Span, passed_by: Container[int] = (), odd: Mapping[int, float] | None = None
    ) -> None:
        """The round of the period's last days, in the villages whose period it is. By point: those
        missed, and odd factors of use.
        """
        readings = []
        for house in self.houses:
            if house.point_id in passed_by or (quarter.last.month + house.months_early) % 3:
                continue
            on, mood = quarter.last - self.dice.randrange(12) * DAY, self.dice.uniform(0.85, 1.15)
            mood *= (odd or {}).get(house.point_id, 1)
            for dial in house.dials:
                dial.value += round(house.usual * mood * _SEASONS[dial.kind][(quarter.last.month - 1) // 3])
                readings.append((dial.id, Reading(on, dial.value)))
        with self.db.write() as connection:
            meter_store.add_readings(connection, readings)
