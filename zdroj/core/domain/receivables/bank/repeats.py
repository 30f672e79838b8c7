"""Whether a transfer is one that another file has brought already."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import timedelta
from difflib import SequenceMatcher
from enum import IntEnum

from zdroj.core.domain.common.text import bare
from zdroj.core.domain.receivables.bank import titles
from zdroj.core.domain.receivables.bank.transfers import Origin, Transfer, are_distinct

DRIFT = timedelta(days=4)
"""One layout gives the day of the order and another that of the booking, across a long weekend."""


class Likeness(IntEnum):
    DISTINCT, UNSURE, SAME, IDENTICAL = range(4)


def _is_same_payer(one: Transfer, other: Transfer) -> bool | None:
    """None where a file doesn't say. One layout adds the address, and another cuts the name short."""
    if one.payer_account and other.payer_account:
        return one.payer_account == other.payer_account
    if not (one.payer and other.payer):
        return None
    short, long = sorted((one.payer, other.payer), key=len)
    is_cut_short = bare(short) in bare(long) and not short[-1].isdigit()  # house 6 is not house 61
    if is_cut_short or bare(short) == bare(long) or titles.words(short) <= titles.words(long):
        return True
    return None if titles.words(short) & titles.words(long) else False


def _name_other_numbers(one: str, other: str) -> bool:
    short, long = sorted((re.sub(r"\D", "", each) for each in (one, other)), key=len)
    return short not in long


def _is_respelt(short: str, long: str) -> bool:
    """Cut, added to, or with some letters lost; unlike "za sierpień" and "za wrzesień"."""
    return (
        short in long or bool(re.search(r"\d", short)) or SequenceMatcher(None, short, long).ratio() >= 0.85
    )


def likeness(one: Transfer, its: Origin, other: Transfer, others: Origin) -> Likeness:
    """Of two with the same amount, from two statements."""
    if abs(one.on - other.on) > DRIFT or are_distinct(one, its, other, others):
        return Likeness.DISTINCT
    short, long = sorted((bare(one.title), bare(other.title)), key=len)
    is_same_payer, is_same_format = _is_same_payer(one, other), its.format == others.format
    conflict = _name_other_numbers(one.title, other.title)
    if one.on != other.on:
        is_alike = is_same_payer and not conflict and not is_same_format
        return Likeness.UNSURE if is_alike else Likeness.DISTINCT
    if short == long:
        # Two neighbours may both pay a flat rate "za wodę".
        is_doubtful = not is_same_payer and bool(one.payer and other.payer)
        return Likeness.UNSURE if is_doubtful else Likeness.IDENTICAL
    if is_same_payer:
        if conflict:
            return Likeness.DISTINCT if is_same_format else Likeness.UNSURE
        # One bank spells one title one way, and the post office pays for many from one account.
        is_doubtful = is_same_format or titles.is_go_between(one.payer) or not _is_respelt(short, long)
        return Likeness.UNSURE if is_doubtful else Likeness.SAME
    if is_same_payer is False or conflict or is_same_format:
        return Likeness.DISTINCT
    return Likeness.SAME if re.search(r"\d", short) and short in long else Likeness.UNSURE


def paired(
    new: Sequence[Transfer], origin: Origin, known: Mapping[int, tuple[Transfer, Origin]]
) -> dict[int, tuple[int, Likeness]]:
    """By its place in `new`, each one's earlier self among those of its amount. None is taken twice.

    The surest pairs are made first, so that two equal transfers of one statement stay two.
    """
    pairs: dict[int, tuple[int, Likeness]] = {}
    left, spelt_alike = dict(known), defaultdict(list)
    for key, (transfer, _) in known.items():
        spelt_alike[transfer.on, transfer.title, transfer.payer].append(key)
    # The usual case first, or a file read again would compare each of its flat rates with every other.
    for at, transfer in enumerate(new):
        for key in spelt_alike[transfer.on, transfer.title, transfer.payer]:
            if key in left and likeness(transfer, origin, *left[key]):
                pairs[at] = key, Likeness.IDENTICAL
                del left[key]
                break
    candidates = sorted(
        (-found, at, key)
        for at, transfer in enumerate(new)
        if at not in pairs
        for key, earlier in left.items()
        if (found := likeness(transfer, origin, *earlier))
    )
    for rank, at, key in candidates:
        if at not in pairs and key in left:
            pairs[at] = key, Likeness(-rank)
            del left[key]
    return pairs
