"""Deciding how a text file from a Polish computer is encoded."""

import codecs
import re

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1250", "iso8859-2", "cp852")
_POLISH = frozenset("ąćęłńóśźżĄĆĘŁŃÓŚŹŻ")
_COMMON = frozenset("„”–—’§\u00a0äöüéÄÖÜß")
_IN_THE_WRONG_CASE = re.compile(r"[a-z][ĄĆĘŁŃÓŚŹŻ][a-z]|[A-Z][ąćęłńóśźż][A-Z]|\b[ąćęłńóśźż][A-Z]{2}")
# Mazovia, of Polish programs for DOS, is code page 437 with these letters in place of others.
_MAZOVIA = str.maketrans(
    bytes.fromhex("868D9192A4A29EA6A78F95909CA5A398A0A1").decode("cp437"), "ąćęłńóśźżĄĆĘŁŃÓŚŹŻ"
)


def decode(content: bytes) -> str | None:
    """None where it is not text, or is cut or damaged."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if encoding is None and b"\0" in content:
        encoding = "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
        if content.count(0) * 4 < len(content):
            return None
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding or _is_damaged_utf8(content):
            return None
        text = _in_a_code_page(content)
    return None if "\0" in text else text.rstrip("\x1a")


def _in_a_code_page(content: bytes) -> str:
    text = max((content.decode(name, "replace") for name in _CODE_PAGES), key=_polishness)
    # Mazovia comes last, as it makes letters of Windows' no-break spaces and apostrophes.
    is_plain = all(each.isascii() or each in _POLISH or each in _COMMON for each in set(text))
    if is_plain and not _IN_THE_WRONG_CASE.search(text):
        return text
    return max(text, content.decode("cp437").translate(_MAZOVIA), key=_polishness)


def _is_damaged_utf8(content: bytes) -> bool:
    text = content.decode("utf-8", "replace")
    return sum(map(text.count, _POLISH)) > text.count("\ufffd")


def _polishness(text: str) -> int:
    """Polish letters count for it, unless in the wrong case; characters that no Polish text has, against."""
    score = -3 * len(_IN_THE_WRONG_CASE.findall(text))
    for character in set(text):
        if not character.isascii():
            score += text.count(character) * (
                2 if character in _POLISH else 1 if character in _COMMON else -2
            )
    return score
