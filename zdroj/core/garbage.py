"""All tuning of Python's garbage collector."""

import gc


def collect_rarely() -> None:
    """The default threshold, 700, spends a fifth of the start and of a billing run on finding no garbage."""
    gc.set_threshold(50_000)


def collect_only_on_request() -> None:
    """For the window: a widget must not be freed by a collection that a worker happens to set off."""
    gc.disable()


def collect_if_due(*, youngest_only: bool) -> None:
    due = [
        generation
        for generation, limit in enumerate(gc.get_threshold())
        if gc.get_count()[generation] > limit
    ]
    if due:
        gc.collect(0 if youngest_only else due[-1])
