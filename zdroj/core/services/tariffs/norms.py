"""The norms of use from which flat rates are made."""

from zdroj.core.domain.common.money import checked_number
from zdroj.core.domain.common.text import checked_text
from zdroj.core.domain.tariffs.norms import Norm
from zdroj.core.storage import office as store
from zdroj.core.storage.database import Database


def all_norms(db: Database) -> list[Norm]:
    with db.read() as connection:
        return store.all_norms(connection)


def save_norm(db: Database, norm: Norm) -> None:
    """Flat rates made from it keep their own figures."""
    norm = Norm(
        checked_text(norm.name, "name", 80),
        checked_text(norm.unit, "unit", 12),
        checked_number(norm.monthly, 3, "monthly"),
        checked_number(norm.monthly_on_sewer, 3, "monthly_on_sewer"),
    )
    with db.write() as connection:
        store.put_norm(connection, norm)
