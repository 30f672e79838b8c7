"""Which point a row is about, in a register that has no numbers of points."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from zdroj.core.domain.common.text import bare, number_key
from zdroj.core.domain.register.points import Point
from zdroj.core.exchange.sheets.register_columns import POINT_ADDRESSES
from zdroj.core.exchange.sheets.register_sheet import RegisterRecord
from zdroj.core.exchange.sheets.sheet import Row

_Rows = list[tuple[Row, RegisterRecord]]


def with_point_numbers(rows: _Rows, held: Sequence[Point]) -> _Rows:
    """One customer's rows go to their points by meter, then by address. A second new point of 17 is 17/2."""
    by_meter = {number_key(meter.number): point.place.number for point in held for meter in point.meters}
    by_address = {bare(point.place.full_address): point.place.number for point in reversed(held)}
    by_address |= {
        _address(e): by_meter[number_key(e.meter)] for _, e in rows if number_key(e.meter) in by_meter
    }
    taken = {number_key(point.place.number) for point in held}
    unclaimed = [p for p in held if p.place.number not in {by_address.get(_address(e)) for _, e in rows}]
    numbered = []
    for row, record in rows:
        if (address := _address(record)) not in by_address:
            # With no meter to go by, or no address of its own, it is a known point under a new address.
            is_addressed = any(map(row.has, POINT_ADDRESSES))
            same = next((p for p in unclaimed if not is_addressed or not (record.meter or p.meters)), None)
            if same:
                unclaimed.remove(same)
            by_address[address] = same.place.number if same else _free_number(record.place.number, taken)
        number = by_meter.get(number_key(record.meter)) or by_address[address]
        numbered.append((row, replace(record, place=replace(record.place, number=number))))
    return numbered


def _address(record: RegisterRecord) -> str:
    return bare(record.place.full_address)


def _free_number(customer: str, taken: set[str]) -> str:
    numbers = (customer if at == 1 else f"{customer}/{at}" for at in count(1))
    number = next(each for each in numbers if number_key(each) not in taken)
    taken.add(number_key(number))
    return number
