"""Reading a TOML file's values by type, with the place and the cause of any fault in Polish."""

import re
import tomllib
from collections.abc import Sequence
from decimal import Decimal
from enum import StrEnum
from typing import Any, NoReturn, TypeVar

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import checked_number
from zdroj.core.domain.common.text import clean

TEXT_LIMIT = 400
E = TypeVar("E", bound=StrEnum)


class TomlTable:
    def __init__(self, values: dict[str, Any], place: str) -> None:
        self._values, self.place = values, place
        self._unread = set(values)

    @classmethod
    def parse(cls, text: str, place: str) -> "TomlTable":
        try:
            return cls(tomllib.loads(text, parse_float=Decimal), place)
        except (tomllib.TOMLDecodeError, RecursionError, ValueError) as error:
            at = re.search(r"line (\d+), column (\d+)", str(error))
            where = f"wiersz {at[1]}, znak {at[2]}" if at else "koniec pliku"
            raise Refusal(
                f"{place}, {where}: błąd składni. Tekst ujmij w proste cudzysłowy, liczby pisz z kropką "
                "i nie powtarzaj tego samego pola."
            ) from None

    def __contains__(self, key: str) -> bool:
        return key in self._values

    def fail(self, key: str, cause: str) -> NoReturn:
        raise Refusal(f"{self.place}, pole „{key}”: {cause}")

    def _take(self, key: str, default: Any) -> Any:
        self._unread.discard(key)
        if key not in self._values and default is None:
            self.fail(key, "brakuje tego pola.")
        return self._values.get(key, default)

    def text(self, key: str, default: str | None = None) -> str:
        value = self._take(key, default)
        if not isinstance(value, str) or (default is None and not clean(value)):
            self.fail(key, "powinien tu być tekst w cudzysłowie.")
        if len(value) > TEXT_LIMIT:
            self.fail(key, f"tekst może mieć najwyżej {TEXT_LIMIT} znaków.")
        return clean(value)

    def choice(self, key: str, kind: type[E], default: E | None = None) -> E:
        value = self.text(key, default)
        if value not in list(kind):
            self.fail(key, f"dozwolone wartości to {', '.join(kind)}.")
        return kind(value)

    def whole(self, key: str, allowed: Sequence[int], default: int | None = None) -> int:
        value = self._take(key, default)
        if type(value) is not int or value not in allowed:
            choice = (
                f"od {allowed[0]} do {allowed[-1]}"
                if isinstance(allowed, range)
                else ", ".join(map(str, allowed))
            )
            self.fail(key, f"powinna tu być liczba całkowita: {choice}.")
        return value

    def numbers(self, key: str, places: int, default: Sequence[Decimal] | None = None) -> tuple[Decimal, ...]:
        values = self._take(key, default)
        if not isinstance(values, list | tuple):
            self.fail(key, "powinna tu być lista liczb, np. [5.63, 5.76].")
        return tuple(self._number(key, value, places) for value in values)

    def number(self, key: str, places: int) -> Decimal | None:
        return self._number(key, self._take(key, None), places) if key in self else None

    def rows(self, key: str, places: int) -> tuple[tuple[Decimal, ...], ...]:
        rows = self._take(key, [])
        if not isinstance(rows, list) or not all(isinstance(row, list) for row in rows):
            self.fail(key, "powinna tu być lista list liczb, np. [[1.30, 1.50], [1.35, 1.55]].")
        return tuple(tuple(self._number(key, value, places) for value in row) for row in rows)

    def flag(self, key: str) -> bool:
        value = self._take(key, False)
        if not isinstance(value, bool):
            self.fail(key, "powinno tu być true albo false.")
        return value

    def texts(self, key: str) -> tuple[str, ...]:
        values = self._take(key, [])
        if not isinstance(values, list) or not all(isinstance(value, str) for value in values):
            self.fail(key, 'powinna tu być lista tekstów, np. ["W1", "W2"].')
        return tuple(map(clean, values))

    def table(self, key: str) -> "TomlTable":
        values = self._take(key, {})
        if not isinstance(values, dict):
            self.fail(key, f"zacznij tę część wierszem [{key}].")
        return TomlTable(values, f"{self.place}, {key}")

    def _number(self, key: str, value: object, places: int) -> Decimal:
        if isinstance(value, bool) or not isinstance(value, int | Decimal):
            self.fail(key, f"„{value}” nie jest liczbą. Pisz ją z kropką i bez cudzysłowu.")
        try:
            return checked_number(Decimal(value), places)
        except Refusal as refusal:
            self.fail(key, f"{value}. {refusal}")

    def tables(self, key: str) -> list["TomlTable"]:
        values = self._take(key, [])
        if not isinstance(values, list) or not all(isinstance(value, dict) for value in values):
            self.fail(key, f"każdą pozycję zacznij wierszem [[{key}]].")
        return [TomlTable(value, f"{self.place}, {key} nr {n}") for n, value in enumerate(values, 1)]

    def finish(self) -> None:
        """A misspelt field must not pass for an absent one."""
        if self._unread:
            self.fail(min(self._unread), "nieznane pole. Sprawdź pisownię.")


def without_defaults(values: dict[str, Any], **defaults: object) -> dict[str, Any]:
    """For writing: leaves out what is empty, false or the default."""
    return {
        key: value
        for key, value in values.items()
        if value is not None and value is not False and value not in ("", (), [], {}, defaults.get(key))
    }
