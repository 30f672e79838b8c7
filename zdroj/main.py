"""Starts the window, or a command. Neither loads the other's code."""

import gc
import sys
from collections.abc import Sequence
from pathlib import Path


def main(arguments: Sequence[str] | None = None) -> int:
    # The default, 700, spends a fifth of the start and of a billing run on finding no garbage.
    gc.set_threshold(50_000)
    match list(sys.argv[1:] if arguments is None else arguments):
        case []:
            return _just_the_window(None)
        case ["--db", path] if not path.startswith("-"):
            return _just_the_window(Path(path))
        case words:
            from zdroj import cli

            return cli.run(words, _open_window)


def _just_the_window(path: Path | None) -> int:
    gc.disable()  # the window collects garbage itself, once it is up
    from zdroj.core.domain.errors import Refusal
    from zdroj.core.services.office import default_path

    try:
        return _open_window(path or default_path())
    except Refusal as refusal:
        print(refusal, file=sys.stderr)
        return 1


def _open_window(path: Path) -> int:
    from zdroj.gui.start_up import run

    return run(path)
