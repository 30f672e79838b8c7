"""Qt without a display, on a screen of the clerk's size. Set QT_QPA_PLATFORM=xcb to watch instead."""

import os
from pathlib import Path


def use_clerks_screen():
    # Relative, because Qt cuts the value at the colon of a Windows drive.
    screen = os.path.relpath(Path(__file__).with_name("screen.json"))
    if os.environ.get("QT_QPA_PLATFORM", "offscreen") == "offscreen":
        os.environ["QT_QPA_PLATFORM"] = f"offscreen:configfile={screen}"
