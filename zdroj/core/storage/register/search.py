"""Finding customers by any words of their name, addresses or meters."""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import ColumnElement, Connection, func, select

from zdroj.core.storage.schema import contracts, customers, meters, points


@dataclass(frozen=True, slots=True)
class Found:
    customer_id: int
    point_id: int | None
    name: str
    address: str
    meter: str
    searched: str


def matches(connection: Connection, folded_words: Sequence[str], limit: int) -> list[Found]:
    """One row per meter, or per point or customer without one, that has every word somewhere."""
    searched: ColumnElement[str] = customers.c.search_key
    for table in (points, meters):
        searched = searched + " " + func.coalesce(table.c.search_key, "")
    address = func.coalesce(points.c.address, customers.c.address)
    query = (
        select(
            customers.c.id,
            points.c.id,
            customers.c.name,
            address,
            func.coalesce(meters.c.number, ""),
            searched,
        )
        .select_from(customers.outerjoin(contracts).outerjoin(points).outerjoin(meters))
        .where(*(searched.contains(word, autoescape=True) for word in folded_words))
        .order_by(customers.c.sort_key, meters.c.id)
        .limit(limit)
    )
    return [Found(*row) for row in connection.execute(query)]
