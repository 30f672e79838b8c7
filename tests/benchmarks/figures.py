"""A measured figure, and a watch on the window while it works."""

import time
from dataclasses import dataclass

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar


@dataclass
class Figure:
    name: str
    value: float
    unit: str
    most: float | None = None
    least: float | None = None

    @property
    def is_missed(self):
        return (self.most is not None and self.value > self.most) or self.value < (
            self.least or float("-inf")
        )

    def __str__(self):
        target = (
            f"at most {self.most:g}"
            if self.most is not None
            else f"at least {self.least:g}"
            if self.least
            else ""
        )
        return f"{self.name:<58}{self.value:>9.2f} {self.unit:<6}{target}{'  MISSED' * self.is_missed}"


class Watch:
    """Times a block, the longest that the window's thread was held up in it, and the progress shown."""

    def __init__(self, clerk, on_tick=lambda share: None):
        self._clerk, self._on_tick, self.stall, self.shares = clerk, on_tick, 0.0, set()
        self._timer = QTimer(interval=10)
        self._timer.timeout.connect(self._tick)

    def _tick(self):
        self.stall = max(self.stall, time.perf_counter() - self._last)
        for bar in self._clerk.visible(QProgressBar):
            self.shares.add(bar.value())
            self._on_tick(bar.value())
        self._last = time.perf_counter()

    def __enter__(self):
        self._started = self._last = time.perf_counter()
        self._timer.start()
        return self

    def __exit__(self, *_):
        self.seconds = time.perf_counter() - self._started
        self._timer.stop()

    def figures(self, work, invoices, most):
        yield Figure(f"{work}, per invoice", 1000 * self.seconds / invoices, "ms", most)
        yield Figure(f"{work}, longest pause of the window", 1000 * self.stall, "ms", 300)
        yield Figure(f"{work}, steps of progress shown", len(self.shares), "", least=3)
