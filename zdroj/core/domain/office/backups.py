"""Backups by their file names, and which of them are worth keeping."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum
from pathlib import Path

NEWEST, DAYS, MONTHS = 10, 14, 12
PLAIN, ENCRYPTED = ".db", ".zdrojkopia"
_REPLACED_FOR = timedelta(days=90)


class Occasion(StrEnum):
    DAILY = "dzienna"
    ASKED = "na żądanie"
    RUN = "przed rozliczeniem"
    IMPORT = "przed wczytaniem"
    UPGRADE = "przed aktualizacją"
    RESTORE = "przed odtworzeniem"


@dataclass(frozen=True, slots=True)
class Backup:
    path: Path
    made_at: datetime
    occasion: Occasion


def backup_name(stem: str, made_at: datetime, occasion: Occasion) -> str:
    return f"{stem} {made_at:%Y-%m-%d %H.%M.%S.%f} {occasion}{PLAIN}"


def as_backup(path: Path, stem: str) -> Backup | None:
    """None for any file that the program didn't name, so that it is never deleted."""
    found = re.fullmatch(rf"{re.escape(stem)} ([0-9-]+ [0-9.]+) (.+)", path.stem)
    try:
        is_ours = found and path.suffix in (PLAIN, ENCRYPTED)
        return (
            Backup(path, datetime.strptime(found[1], "%Y-%m-%d %H.%M.%S.%f"), Occasion(found[2]))
            if found and is_ours
            else None
        )
    except ValueError:
        return None


def surplus(backups: Sequence[Backup], now: datetime) -> list[Backup]:
    """All but the newest few, the last of recent days and months and of every year, and replaced files."""
    ordered = sorted(backups, key=lambda each: each.made_at, reverse=True)
    kept = set(ordered[:NEWEST])
    for pattern, most in (("%Y%m%d", DAYS), ("%Y%m", MONTHS), ("%Y", None)):
        last_of: dict[str, Backup] = {}
        for each in ordered:
            last_of.setdefault(each.made_at.strftime(pattern), each)
        kept.update(list(last_of.values())[:most])
    kept.update(
        each for each in ordered if each.occasion is Occasion.RESTORE and now - each.made_at < _REPLACED_FOR
    )
    return [each for each in ordered if each not in kept]
