"""What each customer should have paid for in the end, worked out day by day from the rules alone.

It knows nothing of runs, settlements or corrections: only who held a point when, what its dials showed,
and what the clerk has let off.
"""

import calendar
from collections import Counter
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal as D

DAY = timedelta(days=1)
START = date(2025, 1, 1)


def each_day(first, last):
    return (first + DAY * n for n in range((last - first).days + 1))


@dataclass
class Tenure:
    customer: int
    first: date
    last: date | None = None


@dataclass
class LetOff:
    """One invoice's part for a point: forgiven, or with `water`, billed at that quantity."""

    number: str
    customer: int
    first: date
    last: date
    read: dict
    """By kind of meter, the days of its two readings."""
    water: D | None = None


@dataclass
class Site:
    id: int
    route: str
    daily: dict
    """By kind of meter, the m³ that pass it each day."""
    tenures: list
    flats: list = field(default_factory=list)
    entered: dict = field(default_factory=dict)
    """By kind of meter and day, each value that is not simply the true one."""
    estimated: set = field(default_factory=set)
    read_days: set = field(default_factory=set)
    suspensions: list = field(default_factory=list)
    flat_rates: dict = field(default_factory=dict)
    groups: dict = field(default_factory=lambda: {date.min: "W1"})
    let_off: list = field(default_factory=list)

    def true_value(self, kind, day):
        return D(self.daily[kind] * ((day - START).days + 100))

    def value(self, kind, day):
        """An estimate stands for no more than anything that is read after it."""
        value = self.entered.get((kind, day), self.true_value(kind, day))
        if day in self.estimated:
            return min([value, *(self.value(kind, later) for later in self.read_days if later > day)])
        return value

    def passed(self, kind, first, last):
        return self.value(kind, last) - self.value(kind, first) if kind in self.daily else D(0)

    def on(self, dated, day):
        return dated[max(since for since in dated if since <= day)]

    def _water_and_garden(self, tenure):
        uses = {kind: self.passed(kind, tenure.first - DAY, tenure.last) for kind in ("main", "deduction")}
        agreed = D(0)
        for each in (each for each in self.let_off if each.first >= tenure.first <= each.last <= tenure.last):
            if each.water is None:
                for kind, (first, last) in each.read.items():
                    uses[kind] -= self.passed(kind, first, last)
            else:
                agreed += each.water - self.passed("main", *each.read["main"])
        return uses["main"], uses["deduction"], agreed

    def owed(self):
        """By (customer, what): m³ of water and sewage, and months of each group's fee, once all has ended."""
        owed = Counter()
        for tenure in self.tenures:
            water, garden, agreed = self._water_and_garden(tenure)
            for day in each_day(tenure.first, tenure.last):
                is_suspended = any(first <= day <= (last or date.max) for first, last in self.suspensions)
                is_forgiven = any(e.water is None and e.first <= day <= e.last for e in self.let_off)
                if not (is_suspended or is_forgiven):
                    share = D(1) / calendar.monthrange(day.year, day.month)[1]
                    owed[tenure.customer, self.on(self.groups, day)] += share
                    water += self.on(self.flat_rates, day) * share if self.flat_rates else 0
            # How a building's owners share its flats' water is not modelled: only what they pay together.
            who = "building" if self.flats else tenure.customer
            owed[who, "water"] += water + agreed
            owed[who, "sewage"] += water - garden
        for flat in self.flats:
            for tenure in flat.tenures:
                for what in ("water", "sewage"):
                    owed["building", what] -= flat.passed("main", tenure.first - DAY, tenure.last)
        return owed
