"""Data that ships with the program: tariffs, norms, defaults and the icon."""

from pathlib import Path

FOLDER = Path(__file__).parent
