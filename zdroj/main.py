"""Starts the window, or a command."""

import sys
from collections.abc import Sequence
from pathlib import Path

from zdroj import cli


def main(arguments: Sequence[str] | None = None) -> int:
    return cli.run(sys.argv[1:] if arguments is None else arguments, _open_window)


def _open_window(path: Path) -> int:
    from zdroj.gui.start_up import run  # a command loads no Qt

    return run(path)
