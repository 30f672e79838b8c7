"""The one search box: a name, an address, a meter or an invoice."""

import re
from dataclasses import dataclass

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.text import fold
from zdroj.core.storage.billing import invoices as invoice_store
from zdroj.core.storage.database import Database
from zdroj.core.storage.register import search as store

LIMIT = 20
_CANDIDATES = 400
_INVOICE = re.compile(r"(?:([a-z][a-z0-9-]*?)[/ ]*)?([0-9]{1,8})(?:[/ ]+([0-9]{0,4}))?")


@dataclass(frozen=True, slots=True)
class Hit:
    label: str
    customer_id: int
    point_id: int | None = None
    invoice_id: int | None = None


def search(db: Database, text: str) -> list[Hit]:
    """With or without Polish letters. Whole words come first, so house 2 stands before house 27."""
    words = fold(text).split()[:8]
    if not words:
        return []
    with db.read() as connection:
        matches = store.matches(connection, words, _CANDIDATES)
        number = _INVOICE.fullmatch(" ".join(words))
        headings = invoice_store.by_sequence(connection, int(number[2])) if number else []
    invoices = [
        Hit(
            f"{h.number} · {h.buyer_name} · {'anulowana' if h.is_annulled else polish.money(h.total.gross)}",
            h.customer_id,
            invoice_id=h.id,
        )
        for h in headings
        if number
        and fold(h.number).startswith(number[1] or "")
        and str(h.issue_date.year).startswith(number[3] or "")
    ]
    people: dict[tuple[int, int | None], Hit] = {}
    for match in sorted(matches, key=lambda match: -len(set(words) & set(match.searched.split()))):
        label = " · ".join(filter(None, [match.name, match.address, match.meter]))
        people.setdefault((match.customer_id, match.point_id), Hit(label, match.customer_id, match.point_id))
    if "/" in text:
        return [*invoices, *people.values()][:LIMIT]
    return [*list(people.values())[: LIMIT - min(len(invoices), 5)], *invoices][:LIMIT]
