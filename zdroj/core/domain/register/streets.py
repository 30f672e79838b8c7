"""Giving a street another name in addresses."""

import re

from zdroj.core.domain.common.text import bare

_PREFIX = r"(?:ul\.|ul |ulica )? *"
_HOUSE = r"(?P<house>(?: +(?:nr +)?\d+ ?[a-zA-Z]?(?:[/ -].{0,12})?)?)"


def renamed(address: str, old: str, new: str) -> str:
    """Only where it is the whole name: renaming Polna leaves Polna Górna, and 3 Maja keeps its number."""
    village, comma, rest = address.rpartition(", ")
    wanted = bare(re.sub(rf"^{_PREFIX}", "", old, flags=re.IGNORECASE))
    for end in range(len(rest), 0, -1):
        found = re.fullmatch(rf"(?P<prefix>{_PREFIX})(?P<name>.*)", rest[:end], re.IGNORECASE)
        if found and bare(found["name"]) == wanted and re.fullmatch(_HOUSE, rest[end:]):
            has_own_prefix = re.match(r"(ul|al|os|pl)\.|ulica ", new, re.IGNORECASE)
            return f"{village}{comma}{'' if has_own_prefix else found['prefix']}{new}{rest[end:]}"
    return address
