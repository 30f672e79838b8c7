"""Finding invoice and customer numbers in a transfer's title, as people and banks write them."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar

from zdroj.core.domain.common.text import bare, fold, number_key
from zdroj.core.domain.office.numbering import signs_of

T = TypeVar("T")
_GAP = r"[\s/\\.,_|:#-]"
_FIGURES = rf"{_GAP}*(?:nr{_GAP}*)?(\d+(?:{_GAP}{{1,3}}\d+){{0,4}})"
_WITHOUT_SERIES = re.compile(r"(?<![\d/.-])(\d{1,6}) ?/ ?(20\d\d|\d\d)(?![\d/])")
_CUSTOMER = re.compile(
    r"\b(?:odbiorc[ay]|odb|klienta?|kontrahenta?|platnika?|abonenta?|ewid\w*)\b[\s.:#-]*(?:(?:nr|numer)\b[\s.:]*)?"
    r"([a-z]{0,3}-?\d[\w/-]*)(?: (\d+)\b)?"
)
_PADDED = re.compile(r"(?<![\d/.,-])0\d{3,9}(?![\d/-]|[.,]\d)")
_OTHER_DUES = re.compile(r"podat|odpad|smiec|czynsz|dzierzaw|skarbow|przedszk|wadium|wieczyst")
_GO_BETWEEN = re.compile(r"poczt|\bbank|\bagencj|gotowk|payu|paypro|przelewy24|autopay|blue media|billbird")
_WATER = re.compile(r"\bwod|sciek|kanaliz|faktur")


@dataclass(frozen=True, slots=True)
class Mention:
    """What may be an invoice's number in a title. An empty series or a short year matches any."""

    series: str
    sequence: int
    year: str

    @property
    def is_whole(self) -> bool:
        return bool(self.series) and len(self.year) == 4

    def fits(self, series: str, year: int) -> bool:
        return self.series in ("", series) and (str(year).startswith(self.year) or str(year)[2:] == self.year)


def invoice_mentions(title: str, all_series: Iterable[str]) -> Iterator[list[Mention]]:
    """For each place that may name an invoice, its readings, the likeliest first."""
    text = fold(title)
    for series in sorted(all_series, key=len, reverse=True):
        letters = r"[\s-]?".join("[o0]" if letter == "o" else letter for letter in bare(series))
        pattern = re.compile(letters + _FIGURES)
        for found in pattern.finditer(text):
            yield list(_readings(series, re.findall(r"\d+", found[1])))
        text = pattern.sub(" ", text)
    for found in _WITHOUT_SERIES.finditer(text):
        yield [Mention("", int(found[1]), found[2])]


def _readings(series: str, pieces: list[str]) -> Iterator[Mention]:
    """A bank may have put a space anywhere in the number, or cut its end off."""
    for count in range(1, len(pieces) + 1):
        digits = "".join(pieces[:count])
        if 4 < len(digits) <= 11 and digits[-4:-2] == "20":
            yield Mention(series, int(digits[:-4]), digits[-4:])
    year = "".join(pieces[1:2])
    if len(pieces[0]) <= 7 and not re.fullmatch(r"20\d\d", year):
        yield Mention(series, int(pieces[0]), year if len(year) < 4 else "")


class OwnNumbers(Generic[T]):
    """Finds numbers of any shape: the office's own pattern, and another program's."""

    def __init__(self) -> None:
        self._whole: dict[tuple[str, ...], list[T]] = {}
        self._short: dict[tuple[str, ...], list[T]] = {}
        self._longest = 0

    def add(self, number: str, item: T) -> None:
        """Digits alone may be a date or a house as well, so they are never more than a hint."""
        signs = signs_of(number)
        is_telling = len(signs) > 1 and not "".join(signs).isdigit()
        (self._whole if is_telling else self._short).setdefault(signs, []).append(item)
        years = [at for at, sign in enumerate(signs) if re.fullmatch(r"20\d\d", sign)]
        if is_telling and years:
            self._short.setdefault(
                (*signs[: years[-1]], signs[years[-1]][2:], *signs[years[-1] + 1 :]), []
            ).append(item)
        self._longest = max(self._longest, len(signs))

    def named_in(self, title: str) -> list[tuple[T, bool]]:
        """Each with whether it is named beyond doubt. A bank may have put a space into a run of digits."""
        if not self._longest:
            return []
        as_typed = self._found(title)
        joined = [each for each in self._found(re.sub(r"(?<=\d) (?=\d)", "", title)) if each not in as_typed]
        if as_typed and joined:
            return [(item, False) for item, _ in (*as_typed, *joined)]
        return as_typed or joined

    def _found(self, title: str) -> list[tuple[T, bool]]:
        """The longest first, so that 12/W/2026 isn't read out of K/12/W/2026."""
        signs, found = list(signs_of(title)), []
        for length in range(min(self._longest, len(signs)), 0, -1):
            for start in range(len(signs) - length + 1):
                key = tuple(signs[start : start + length])
                if items := self._whole.get(key) or self._short.get(key):
                    found += [(item, key in self._whole) for item in items]
                    signs[start : start + length] = [""] * length
        return found


def ksef_key(number: str) -> str:
    """Without its check digits, which a transfer's QR code has no room for."""
    return bare(number)[:30]


def ksef_keys(title: str) -> list[str]:
    """Of all that may be a KSeF number, however a bank has broken it up."""
    return re.findall(r"(?=(\d{10}20\d{6}[0-9a-f]{12}))", bare(title))


def customer_numbers(title: str) -> tuple[list[str], list[str]]:
    """As keys: those that the title calls a customer's, and those that only look like one."""
    text = fold(title)
    named, alike = [], _PADDED.findall(text)
    for number, more in _CUSTOMER.findall(text):
        if more:  # the bank may have broken the number in two
            alike += [number, number + more]
        else:
            named.append(number.rstrip("/-"))
    return [number_key(each) for each in named], [number_key(each) for each in alike]


def is_for_other_dues(title: str) -> bool:
    return bool(_OTHER_DUES.search(fold(title)))


def is_about_water(title: str) -> bool:
    return bool(_WATER.search(fold(title)))


def is_go_between(payer: str) -> bool:
    """One who hands on other people's money."""
    return bool(_GO_BETWEEN.search(fold(payer)))


def words(text: str) -> frozenset[str]:
    return frozenset(re.findall(r"[^\W_]+", fold(text))) - {"ul", "al", "os", "sp", "z", "o", "i"}
