"""The one search box."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QStringListModel, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCompleter, QLineEdit, QListView

from zdroj.gui.common.desk import Desk

if TYPE_CHECKING:
    from zdroj.core.services.register.search import Hit

_PAUSE_MS = 120


class SearchBox(QLineEdit):
    found = Signal(object)

    def __init__(self, desk: Desk, name: str = "Szukaj", hint: str = " (Ctrl+K)") -> None:
        super().__init__()
        self._desk = desk
        self._hits: list[Hit] = []
        self.setPlaceholderText(f"{name}: nazwisko, adres, wodomierz, faktura{hint}")
        self.setAccessibleName(name)
        self._labels = QStringListModel(self)
        self._list = QCompleter(self._labels, self)
        self._list.setWidget(self)
        self._list.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self._list.setMaxVisibleItems(14)
        self._popup = QListView()
        self._list.setPopup(self._popup)
        self._popup.setSpacing(2)
        self._popup.clicked.connect(lambda index: self._open(index.row()))
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._search)
        self.textEdited.connect(lambda: self._pause.start())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            # A line edit would pass the key on, to whatever has the focus by then.
            event.accept()
            self._enter()
        else:
            super().keyPressEvent(event)

    def _find(self) -> None:
        from zdroj.core.services.register.search import search  # loads after the window is up

        self._pause.stop()
        self._hits = search(self._desk.db, self.text())

    def _search(self) -> None:
        self._find()
        self._offer()

    def _offer(self) -> None:
        self._labels.setStringList([hit.label for hit in self._hits] or ["Nic nie znaleziono."])
        if self.text().strip():
            self._list.complete()
            self._popup.setCurrentIndex(self._popup.model().index(0, 0))
        else:
            self._popup.hide()

    def _enter(self) -> None:
        if self._popup.isVisible() and not self._pause.isActive():
            self._open(self._popup.currentIndex().row())
            return
        self._find()
        if self._hits:
            self._open(0)
        else:
            self._offer()

    def _open(self, position: int) -> None:
        if 0 <= position < len(self._hits):
            self._popup.hide()
            self.clear()
            self.found.emit(self._hits[position])
