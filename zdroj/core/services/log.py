"""The log of faults in the program itself. The clerk is shown where it is, never a traceback."""

import traceback
from datetime import datetime

from zdroj import __version__
from zdroj.core.services.office import data_folder


def record_fault(error: BaseException) -> str:
    """Returns what to tell the clerk."""
    message = "W programie wystąpił nieoczekiwany błąd. Dane zapisane wcześniej są bezpieczne."
    try:
        path = data_folder() / "zdroj.log"
        with path.open("a", encoding="utf-8", errors="backslashreplace") as log:
            log.write(f"{datetime.now():%Y-%m-%d %H:%M:%S} Zdrój {__version__}\n")
            log.writelines(traceback.format_exception(error))
    except OSError:
        return message
    return f"{message} Szczegóły dla informatyka są w pliku {path}."
