"""The log of faults in the program itself. The clerk is shown where it is, never a traceback."""

import traceback
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

from zdroj import __version__
from zdroj.core.services.office.office import data_folder


def _without_data(error: BaseException | None) -> Iterator[str]:
    """Kinds and places only: a message may quote a customer, and a path names the user."""
    while error:
        for frame in traceback.extract_tb(error.__traceback__):
            yield f"  {'/'.join(Path(frame.filename).parts[-2:])}:{frame.lineno} {frame.name}\n"
        yield f"{type(error).__name__}\n"
        error = error.__cause__ or error.__context__


def record_fault(error: BaseException) -> str:
    """Returns what to tell the clerk."""
    message = "W programie wystąpił nieoczekiwany błąd. Dane zapisane wcześniej są bezpieczne."
    try:
        path = data_folder() / "zdroj.log"
        path.touch(0o600)
        with path.open("a", encoding="utf-8", errors="backslashreplace") as log:
            log.write(f"{datetime.now():%Y-%m-%d %H:%M:%S} Zdrój {__version__}\n")
            log.writelines(_without_data(error))
    except OSError:
        return message
    return f"{message} Szczegóły dla informatyka są w pliku {path}."
