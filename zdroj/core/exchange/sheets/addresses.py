"""Names and addresses that an export keeps in several columns."""

import re

from zdroj.core.domain.common.text import bare


def joined_name(whole: str, surname: str, first_name: str) -> str:
    """A firm's name wins over its owner's. With no surname, the whole name may be one."""
    if whole and (surname or {*map(bare, first_name.split())} <= {*map(bare, whole.split())}):
        return whole
    return f"{whole or surname} {first_name}".strip()


def joined_address(whole: str, street: str, house: str, dwelling: str, *, village: str) -> str:
    """With no street, it is the village and the number. The whole address may be a street alone."""
    # A numeric field holds 0 where there is no number.
    house, dwelling = ("" if number == "0" else number for number in (house, dwelling))
    street = street.removesuffix(f" {house}")
    if whole and (not house or re.search(rf"(?<!\w){re.escape(house)}(?!\w)(?! *[^\W\d]{{4}})", whole, re.I)):
        return whole
    number = "/".join(filter(None, (house, dwelling))) if house else dwelling and f"m. {dwelling}"
    return f"{street or whole or village} {number}".strip() if street or house else ""


def with_village(address: str, village: str, post_town: str) -> str:
    """A letter needs the village too, where the post office is elsewhere."""
    is_told = bare(village) == bare(post_town) or re.match(rf"{re.escape(village)}(,| \d|$)", address, re.I)
    return address if is_told or not address else f"{village}, {address}"


def split_post(text: str) -> tuple[str, str]:
    """The postcode, if it stands before the town."""
    found = re.fullmatch(r"([0-9]{2}-[0-9]{3}),? *(.*)", text)
    return (found[1], found[2]) if found else ("", text)
