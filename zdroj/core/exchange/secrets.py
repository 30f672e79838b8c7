"""Passwords, tokens and keys, in the system's keyring and nowhere else."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count, takewhile
from types import ModuleType

from zdroj.core.domain.common.errors import Refusal

_SERVICE = "Zdroj"
_PIECE = 1000
"""Windows keeps at most 1 280 characters under one name, and a key is longer."""


@contextmanager
def _keyring() -> Iterator[ModuleType]:
    import keyring  # slow to load
    from keyring.errors import KeyringError

    try:
        yield keyring
    except Exception as error:
        # Windows' backend lets its own errors through, whose class exists only there.
        if not isinstance(error, KeyringError | OSError) and "pywintypes" not in type(error).__module__:
            raise
        raise Refusal("Systemowy magazyn haseł jest niedostępny albo zablokowany.") from None


def _pieces(ring: ModuleType, name: str) -> list[str]:
    return list(takewhile(bool, (ring.get_password(_SERVICE, f"{name}#{at}") for at in count())))


def recall(name: str) -> str:
    with _keyring() as ring:
        return "".join(_pieces(ring, name))


def keep(name: str, secret: str) -> None:
    """An empty one is forgotten."""
    with _keyring() as ring:
        for at in reversed(range(len(_pieces(ring, name)))):
            ring.delete_password(_SERVICE, f"{name}#{at}")
        for start in range(0, len(secret), _PIECE):
            ring.set_password(_SERVICE, f"{name}#{start // _PIECE}", secret[start : start + _PIECE])
