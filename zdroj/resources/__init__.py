"""Data that ships with the program: tariffs, norms, defaults and the icon."""

import tomllib
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).parent


@cache
def defaults() -> dict[str, Any]:
    return tomllib.loads((FOLDER / "defaults.toml").read_text("utf-8"), parse_float=Decimal)


@cache
def bank_layouts() -> list[dict[str, Any]]:
    layouts: list[dict[str, Any]] = tomllib.loads((FOLDER / "bank_layouts.toml").read_text("utf-8"))[
        "layouts"
    ]
    return layouts
