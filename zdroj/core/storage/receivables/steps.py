"""The steps taken to collect debts."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

import msgspec
from sqlalchemy import Connection, select, update

from zdroj.core.domain.receivables.entries import ItemKey
from zdroj.core.domain.receivables.steps import Step, StepKind
from zdroj.core.storage.authors import made_now, made_of
from zdroj.core.storage.rows import add_row, chunks
from zdroj.core.storage.schema import collection_steps as steps

_ITEMS = msgspec.json.Decoder(tuple[ItemKey, ...])


def of_customers(connection: Connection, ids: Sequence[int]) -> dict[int, list[Step]]:
    found = defaultdict(list)
    query = select(steps).order_by(steps.c.id)
    for row in (
        r for chunk in chunks(ids) for r in connection.execute(query.where(steps.c.customer_id.in_(chunk)))
    ):
        found[row.customer_id].append(
            Step(
                kind=StepKind(row.kind),
                on=row.taken_on,
                items=_ITEMS.decode(row.items),
                reference=row.reference,
                deadline=row.deadline,
                customer_id=row.customer_id,
                id=row.id,
                withdrawn_on=row.withdrawn_on,
                made=made_of(row),
            )
        )
    return found


def ever_cut_off(connection: Connection) -> set[int]:
    return set(connection.scalars(select(steps.c.customer_id).where(steps.c.kind == StepKind.CUT_OFF)))


def add(connection: Connection, step: Step) -> int:
    return add_row(
        connection,
        steps,
        customer_id=step.customer_id,
        kind=step.kind,
        taken_on=step.on,
        items=msgspec.json.encode(step.items).decode(),
        reference=step.reference,
        deadline=step.deadline,
        **made_now(),
    )


def mark(connection: Connection, step_id: int, **days: date | None) -> None:
    connection.execute(update(steps).where(steps.c.id == step_id).values(**days))
