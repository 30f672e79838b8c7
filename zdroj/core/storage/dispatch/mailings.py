"""The e-mail queue, which is also the record of what went."""

from collections.abc import Sequence
from datetime import date

from sqlalchemy import Connection, select, update

from zdroj.core.domain.dispatch.mail import Mailing, MailServer, MailState
from zdroj.core.storage.office import setting
from zdroj.core.storage.rows import add_rows
from zdroj.core.storage.schema import mailings


def server(connection: Connection) -> MailServer | None:
    return setting(connection, "mail", MailServer)


def queue(connection: Connection, invoice_ids: Sequence[int], on: date) -> None:
    blank = {"state": MailState.QUEUED, "changed_on": on, "address": "", "note": ""}
    add_rows(connection, mailings, [blank | {"invoice_id": key} for key in invoice_ids])


def load_all(connection: Connection, state: MailState | None = None) -> list[Mailing]:
    query = select(mailings).order_by(mailings.c.id)
    rows = connection.execute(query.where(mailings.c.state == state) if state else query)
    return [Mailing(r.id, r.invoice_id, MailState(r.state), r.changed_on, r.address, r.note) for r in rows]


def move(connection: Connection, mailing: Mailing, was: MailState) -> bool:
    """False if another window has moved it first."""
    values = {key: getattr(mailing, key) for key in ("state", "changed_on", "address", "note")}
    query = update(mailings).where(mailings.c.id == mailing.id, mailings.c.state == was)
    return bool(connection.execute(query.values(values)).rowcount)
