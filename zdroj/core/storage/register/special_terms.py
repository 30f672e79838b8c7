"""What only a few points have: declared uses, discounts and lab samples."""

from collections.abc import Sequence
from decimal import Decimal

import msgspec
from sqlalchemy import Connection, delete, select, update

from zdroj.core.domain.common.periods import Span
from zdroj.core.domain.register.points import DeclaredUse, Discount, Sample, SampleKind
from zdroj.core.storage.rows import add_row, by_point
from zdroj.core.storage.schema import declared_uses, discounts, samples

TABLES = (declared_uses, discounts, samples)
_BY_CODE = msgspec.json.Decoder(dict[str, Decimal])


def declared_at(connection: Connection, ids: Sequence[int]) -> dict[int, tuple[DeclaredUse, ...]]:
    return {
        point_id: tuple(DeclaredUse(r.used_on, r.volume, r.note, r.billed_on, r.id) for r in rows)
        for point_id, rows in by_point(connection, declared_uses, ids, "used_on").items()
    }


def add_declared(connection: Connection, point_id: int, use: DeclaredUse) -> None:
    values = {"used_on": use.on, "volume": use.volume, "note": use.note, "billed_on": use.billed_on}
    add_row(connection, declared_uses, point_id=point_id, **values)


def remove_declared(connection: Connection, use_id: int) -> None:
    connection.execute(delete(declared_uses).where(declared_uses.c.id == use_id))


def discounts_at(connection: Connection, ids: Sequence[int]) -> dict[int, tuple[Discount, ...]]:
    return {
        point_id: tuple(Discount(Span(r.first_day, r.last_day), r.percent, r.reason, r.id) for r in rows)
        for point_id, rows in by_point(connection, discounts, ids, "first_day").items()
    }


def add_discount(connection: Connection, point_id: int, discount: Discount) -> None:
    days = {"first_day": discount.span.first, "last_day": discount.span.last}
    add_row(
        connection, discounts, point_id=point_id, percent=discount.percent, reason=discount.reason, **days
    )


def remove_discount(connection: Connection, discount_id: int) -> None:
    connection.execute(delete(discounts).where(discounts.c.id == discount_id))


def samples_at(connection: Connection, ids: Sequence[int]) -> dict[int, tuple[Sample, ...]]:
    return {
        point_id: tuple(
            Sample(
                on=row.sampled_on,
                values=_BY_CODE.decode(row.results),
                rates=_BY_CODE.decode(row.rates),
                kind=SampleKind(row.kind),
                notified_on=row.notified_on,
                reference=row.reference,
                id=row.id,
            )
            for row in rows
            if not row.voided
        )
        for point_id, rows in by_point(connection, samples, ids, "sampled_on").items()
    }


def sampled_point_ids(connection: Connection) -> list[int]:
    return list(connection.scalars(select(samples.c.point_id).where(~samples.c.voided).distinct()))


def add_sample(connection: Connection, point_id: int, sample: Sample) -> None:
    add_row(
        connection,
        samples,
        point_id=point_id,
        sampled_on=sample.on,
        results=msgspec.json.encode(dict(sample.values)).decode(),
        rates=msgspec.json.encode(dict(sample.rates)).decode(),
        kind=sample.kind,
        notified_on=sample.notified_on,
        reference=sample.reference,
        voided=False,
    )


def void_sample(connection: Connection, sample_id: int) -> None:
    connection.execute(update(samples).where(samples.c.id == sample_id).values(voided=True))
