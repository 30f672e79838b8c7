"""Starts the window, or a command. Neither loads the other's code."""

import sys
from collections.abc import Sequence
from pathlib import Path

from zdroj.core import garbage


def main(arguments: Sequence[str] | None = None) -> int:
    garbage.collect_rarely()
    match list(sys.argv[1:] if arguments is None else arguments):
        case []:
            return _just_the_window(None)
        case ["--db", path] if not path.startswith("-"):
            return _just_the_window(Path(path))
        case words:
            from zdroj import cli

            return cli.run(words, _open_window)


def _just_the_window(path: Path | None) -> int:
    garbage.collect_only_on_request()
    from zdroj.core.domain.common.errors import Refusal
    from zdroj.core.services.office.office import default_path

    try:
        return _open_window(path or default_path())
    except Refusal as refusal:
        print(refusal, file=sys.stderr)
        return 1


def _open_window(path: Path) -> int:
    from zdroj.gui.start_up import run

    return run(path)
