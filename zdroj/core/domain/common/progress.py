"""How long work tells its caller where it is."""

from collections.abc import Callable

Progress = Callable[[int, int], None]
"""Called with (done, total). It may raise `Cancelled`."""


def silent(done: int, total: int) -> None:
    """The progress callback of a caller that shows none."""


def stage(progress: Progress, index: int, stages: int) -> Progress:
    """Map one of several equal stages onto the whole."""

    def report(done: int, total: int) -> None:
        progress(index * 1000 + 1000 * done // max(total, 1), stages * 1000)

    return report
