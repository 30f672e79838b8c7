"""Bars of a point's use, one for each settlement."""

from collections.abc import Sequence
from decimal import Decimal

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from zdroj.core.domain import polish
from zdroj.core.domain.points import PastUse
from zdroj.gui.common.theme import colours

_SLOT = 46


class UseChart(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Wykres zużycia")
        self.setMinimumHeight(110)
        self._uses: Sequence[PastUse] = ()

    def put(self, uses: Sequence[PastUse]) -> None:
        self._uses = uses
        self.setAccessibleDescription(
            "; ".join(f"do {polish.day(u.until)}: {polish.volume(u.volume)}" for u in uses)
        )
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        uses, centred = self._uses[-max(self.width() // _SLOT, 1) :], Qt.AlignmentFlag.AlignCenter
        with QPainter(self) as painter:
            painter.setPen(QColor(colours().muted))
            if not uses:
                painter.drawText(self.rect(), centred, "Wykres pojawi się po pierwszym rozliczeniu.")
                return
            font = painter.font()
            font.setPointSizeF(font.pointSizeF() * 0.85)
            painter.setFont(font)
            line = painter.fontMetrics().height() + 2
            floor, highest = self.height() - line, max(Decimal(1), *(use.volume for use in uses))
            for index, use in enumerate(uses):
                left, height = index * _SLOT, max(float(use.volume / highest), 0) * (floor - line)
                painter.fillRect(
                    QRectF(left + 9, floor - height, _SLOT - 18, height), QColor(colours().accent)
                )
                figure = polish.number(use.volume, 0, 1 if use.volume < 100 else 0)
                painter.drawText(QRectF(left, floor - height - line, _SLOT, line), centred, figure)
                painter.drawText(QRectF(left, floor, _SLOT, line), centred, polish.month_mark(use.until))
