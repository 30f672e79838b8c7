"""What any window must be like, and a count of the clerk's clicks and keys."""

import re
from contextlib import contextmanager
from unittest.mock import patch

from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QFileDialog,
    QHeaderView,
    QLabel,
    QLineEdit,
    QPlainTextEdit,
    QPushButton,
)

_ENGLISH = re.compile(r"\b(Cancel|Save|Open|Close|Yes|Error|None|True|False|Traceback)\b")


def blemishes(clerk):
    front = clerk.front
    if isinstance(front, QFileDialog):  # on Windows it is the system's own
        return
    where, needed = f"{front.windowTitle()}: {clerk.sees()[:60]}", front.minimumSizeHint()
    if (
        needed.width() > front.screen().size().width()
        or needed.height() > front.screen().size().height() - 60
    ):
        yield f"too large: {where}"
    for kind in (QLineEdit, QComboBox, QPlainTextEdit, QAbstractItemView):
        for field in clerk.visible(kind):
            if not (field.accessibleName() or isinstance(field, QHeaderView)):
                yield f"a {type(field).__name__} without a name: {where}"
    for each in (
        *clerk.visible(QPushButton),
        *(text for text in clerk.visible(QLabel) if not text.wordWrap()),
    ):
        if each.width() < each.minimumSizeHint().width():
            yield f"“{each.text()}” is clipped: {where}"
    for word in _ENGLISH.findall(clerk.sees()):
        yield f"“{word}” is English: {where}"


@contextmanager
def counting_inputs():
    """Yields a function that says how many clicks and keys there have been."""
    with patch("tests.support.clerk.QTest", wraps=QTest) as spy:
        yield lambda: spy.mouseClick.call_count + spy.keyClick.call_count
