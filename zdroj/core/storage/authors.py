"""Who enters a record, and when. The person is the one signed in to the computer."""

import getpass
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Row

from zdroj.core.domain.receivables.entries import Made


def user_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "nieznany"


def made_now() -> dict[str, Any]:
    """The values of a new row's two columns."""
    return {"made_by": user_name(), "made_at": f"{datetime.now(UTC):%Y-%m-%d %H:%M:%S}"}


def local_time(stored: str) -> datetime:
    return datetime.fromisoformat(stored).replace(tzinfo=UTC).astimezone()


def made_of(row: Row[*tuple[Any, ...]]) -> Made | None:
    return Made(row.made_by, local_time(row.made_at)) if row.made_at else None
