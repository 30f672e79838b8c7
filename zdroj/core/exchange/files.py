"""Reading and writing the clerk's files, with failures explained and nothing left half written."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from zdroj.core.domain.errors import Refusal

_SQLITE_HEADER = b"SQLite format 3\0"


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        raise Refusal(f"Nie ma pliku „{path}”.") from None
    except OSError:
        cause = "To folder, a nie plik." if path.is_dir() else "Może jest otwarty w innym programie?"
        raise Refusal(f"Nie można odczytać „{path}”. {cause}") from None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a temporary path beside `path`, which takes its place only once it is complete."""
    temporary = path.parent / f".zdroj-{os.getpid()}.tmp"
    try:
        temporary.write_bytes(b"")
        yield temporary
        with temporary.open("r+b") as written:
            os.fsync(written.fileno())
        temporary.replace(path)
    except OSError as error:
        raise Refusal(f"Nie można zapisać pliku „{path}”. {_why(error)}") from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def write_bytes(path: Path, content: bytes) -> None:
    with suppress(OSError), path.open("rb") as existing:
        if existing.read(len(_SQLITE_HEADER)) == _SQLITE_HEADER:
            raise Refusal(f"Plik „{path}” to baza danych, więc nie został nadpisany. Wybierz inną nazwę.")
    with replacing(path) as temporary:
        temporary.write_bytes(content)


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise Refusal(f"Nie można założyć folderu „{path}”. {_why(error)}") from error


def document_name(number: str, suffix: str) -> str:
    return f"{number.replace('/', '_')}.{suffix}"


def _why(error: OSError) -> str:
    if error.errno == errno.ENOSPC:
        return "Na dysku zabrakło miejsca."
    if error.errno in (errno.ENOENT, errno.ENOTDIR):
        return "Nie ma takiego folderu."
    if error.errno == errno.EISDIR:
        return "To nazwa folderu."
    return "Zamknij go, jeśli jest otwarty w innym programie, albo wybierz inny folder."
