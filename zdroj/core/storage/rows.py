"""Small helpers shared by the query modules."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, TypeVar

from sqlalchemy import Connection, Insert, Row, Table, func, insert, select

T = TypeVar("T")
CHUNK = 500
"""Ids per query: below every database's limit on parameters, and a step of progress."""


def chunks(items: Sequence[T], size: int = CHUNK) -> Iterator[Sequence[T]]:
    return (items[start : start + size] for start in range(0, len(items), size))


@cache
def _insert_into(table: Table) -> Insert:
    return insert(table)


def add_row(connection: Connection, table: Table, **values: Any) -> int:
    key = connection.execute(_insert_into(table), values).inserted_primary_key
    assert key is not None
    return int(key[0])


def add_rows(connection: Connection, table: Table, rows: Sequence[dict[str, Any]]) -> None:
    if rows:
        connection.execute(_insert_into(table), rows)


def next_id(connection: Connection, table: Table) -> int:
    """For rows that refer to each other and are inserted in bulk, under the write lock."""
    return int(connection.scalar(select(func.max(table.c.id))) or 0) + 1


def by_point(
    connection: Connection, table: Table, ids: Sequence[int], order: str
) -> dict[int, list[Row[Any]]]:
    grouped = defaultdict(list)
    for row in connection.execute(select(table).where(table.c.point_id.in_(ids)).order_by(table.c[order])):
        grouped[row.point_id].append(row)
    return grouped
