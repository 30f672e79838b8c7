"""The one place where work leaves the window's thread, with progress, cancelling and errors."""

import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache
from typing import Any, TypeVar

from PySide6.QtCore import QCoreApplication, QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QDialog, QProgressBar, QWidget
from shiboken6 import isValid

from zdroj.core import garbage
from zdroj.core.domain.common.errors import Cancelled, Refusal
from zdroj.core.services.office.log import record_fault
from zdroj.gui.common import dialogs
from zdroj.gui.common.widgets import STRETCH, button, column, label, row

T = TypeVar("T")
Refused = Callable[[Refusal], object]

PATIENCE_MS = 300
_STEPS = 1000
_pool = ThreadPoolExecutor(4, "zdroj")
_this_thread = threading.local()
_running: set["Operation"] = set()


def progress(done: int, total: int) -> None:
    """Pass this to a service: it reports to the operation that runs it."""
    operation: Operation = _this_thread.operation
    operation.share = _STEPS * done // max(total, 1)
    if operation.is_cancelled:
        raise Cancelled


def is_idle() -> bool:
    return not _running


def cancel_all() -> None:
    for operation in _running:
        operation.cancel()


class _Courier(QObject):
    """Carries a call from a worker to the window's thread."""

    sent = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.sent.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        # Else each of Qt's calls into Python waits 5 ms for a busy worker.
        sys.setswitchinterval(0.0003)
        garbage.collect_only_on_request()
        collector = QTimer(self)
        collector.timeout.connect(self._collect)
        collector.start(500)

    def _deliver(self, call: Callable[[], None]) -> None:
        call()

    def _collect(self) -> None:
        garbage.collect_if_due(youngest_only=not is_idle())


@cache
def _courier() -> _Courier:
    courier = _Courier()
    courier.setParent(QCoreApplication.instance())
    return courier


class Operation:
    """Calls `ended`, and then `done` with the result or `refused` with the cause; if cancelled, neither."""

    def __init__(
        self,
        owner: QWidget,
        work: Callable[[], T],
        done: Callable[[T], object],
        refused: Refused,
        *,
        slow: Callable[["Operation"], QProgressBar],
        ended: Callable[[], object],
    ) -> None:
        self.share = 0
        self.is_cancelled = False
        self._owner, self._work, self._done, self._refused = owner, work, done, refused
        self._slow, self._ended = slow, ended
        self._bar: QProgressBar | None = None
        courier = _courier()
        self._ticker = QTimer(courier)
        self._ticker.timeout.connect(self._tick)
        self._ticker.start(PATIENCE_MS)
        _running.add(self)
        self._future: Future[Any] = _pool.submit(self._run)
        self._future.add_done_callback(lambda _: courier.sent.emit(self._finish))

    def cancel(self) -> None:
        self.is_cancelled = True

    def _run(self) -> object:
        _this_thread.operation = self
        try:
            return self._work()
        finally:
            del _this_thread.operation

    def _tick(self) -> None:
        if isValid(self._owner) and not self.is_cancelled:
            self._bar = self._bar or self._slow(self)
            self._bar.setRange(0, _STEPS if self.share else 0)
            self._bar.setValue(self.share)
            self._ticker.setInterval(100)

    def _finish(self) -> None:
        self._ticker.stop()
        self._ticker.deleteLater()
        _running.discard(self)
        if not isValid(self._owner):
            return
        self._ended()
        error = self._future.exception()
        if error is None:
            self._done(self._future.result())
        elif isinstance(error, Refusal):
            self._refused(error)
        elif not isinstance(error, Cancelled):
            sys.excepthook(type(error), error, error.__traceback__)


class _Wait(QDialog):
    def __init__(self, parent: QWidget, title: str, operation: Operation) -> None:
        super().__init__(dialogs.front(parent))
        self.setWindowTitle("Zdrój")
        self.setMinimumWidth(420)
        self._operation = operation
        self.bar = QProgressBar()
        self._stop = button("Przerwij", self.reject)
        self.setLayout(column(label(f"{title}…"), self.bar, row(STRETCH, self._stop)))

    def reject(self) -> None:
        """It stays until the work has really stopped."""
        self._operation.cancel()
        self._stop.setEnabled(False)


def run(
    owner: QWidget,
    title: str,
    work: Callable[[], T],
    done: Callable[[T], object] = lambda _: None,
    refused: Refused | None = None,
    ended: Callable[[], object] = lambda: None,
) -> None:
    """For what the clerk asked for. If it takes long, a dialog shows progress and can stop it."""
    waits: list[_Wait] = []

    def slow(operation: Operation) -> QProgressBar:
        waits.append(_Wait(owner, title, operation))
        dialogs.show(waits[0])
        return waits[0].bar

    def close() -> None:
        for wait in waits:
            wait.accept()
        ended()

    refused = refused or (lambda refusal: dialogs.tell(owner, str(refusal), bad=True))
    Operation(owner, work, done, refused, slow=slow, ended=close)


def report_fault(_kind: type[BaseException], error: BaseException, _traceback: object) -> None:
    """The window's `sys.excepthook`."""
    message = str(error) if isinstance(error, Refusal) else record_fault(error)
    # A fault in painting would come again with every message about it.
    if message not in _shown:
        _shown[message] = dialogs.tell(None, message, bad=True)
        _shown[message].destroyed.connect(lambda: _shown.pop(message))


_shown: dict[str, QDialog] = {}
