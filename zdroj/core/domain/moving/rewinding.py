"""A point as it stood before a period that another program has billed, rebuilt from its history."""

from dataclasses import replace
from datetime import date

from zdroj.core.domain.common.periods import DAY, GRACE, Span
from zdroj.core.domain.register.meters import Meter, ReadingKind
from zdroj.core.domain.register.points import Contract, FlatRate, Point
from zdroj.core.domain.register.schedule import closed_elsewhere, is_worth_a_round


def was_billed_elsewhere(point: Point, period: Span) -> bool:
    """Whether the register took the point over after that period's invoice."""
    contract = point.contracts[0]
    if not (contract.taken_over or point.flat_rates) or any(
        use.until <= period.last for use in contract.past
    ):
        return False
    closed = closed_elsewhere(contract.first_day - DAY, period.months, point.read_month)
    has_history = any(meter.earlier for meter in point.meters)
    return not is_worth_a_round(contract.first_day, period) or (has_history and closed.last >= period.last)


def without_history(point: Point, period: Span) -> list[str]:
    """The numbers of the meters that have no reading from before the period."""
    return [meter.number for meter in _taken_over(point) if not _rewound_meter(meter, period)]


def rewound(point: Point, period: Span) -> Point:
    """With nothing billed from the period's first day on, and nothing that has happened here since."""
    was = point.contracts[0]
    meters = tuple(filter(None, (_rewound_meter(meter, period) for meter in _taken_over(point))))
    first_day = min([period.first, *(meter.fitted_on + DAY for meter in meters)])
    contract = Contract(
        was.id, was.customer_id, first_day, taken_over=True, first_run_after=period.first - DAY
    )

    def from_the_start(rates: tuple[FlatRate, ...]) -> tuple[FlatRate, ...]:
        return tuple(replace(each, starts_on=first_day) for each in rates if each.starts_on <= was.first_day)

    return replace(
        point,
        contracts=(contract,),
        memberships=tuple(
            replace(each, starts_on=first_day)
            for each in point.memberships
            if each.starts_on <= was.first_day
        ),
        meters=meters,
        flat_rates=from_the_start(point.flat_rates),
        rain_rates=from_the_start(point.rain_rates),
        dwellings=tuple(
            replace(each, point=rewound(each.point, period), since=date.min, settled=())
            for each in point.dwellings
        ),
        hold="",
    )


def _taken_over(point: Point) -> list[Meter]:
    return [meter for meter in point.meters if meter.readings[0].kind is ReadingKind.OPENING]


def _rewound_meter(meter: Meter, period: Span) -> Meter | None:
    known = (*meter.earlier, meter.readings[0])
    start = next((each for each in reversed(known) if each.on < period.first + GRACE), None)
    if start is None:
        return None
    later = (replace(each, kind=ReadingKind.READ) for each in known if each.on > start.on)
    return replace(
        meter, readings=(replace(start, kind=ReadingKind.OPENING), *later), earlier=(), removed_on=None
    )
