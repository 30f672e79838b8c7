"""Loading code when it is first used, so that the window opens without it."""

import pkgutil
from collections.abc import Callable
from typing import Any


def late(name: str) -> Callable[..., Any]:
    """`name` is a module under `zdroj.gui`, a colon, and a function or class. A test resolves them all."""
    return lambda *arguments: pkgutil.resolve_name(f"zdroj.gui.{name}")(*arguments)
