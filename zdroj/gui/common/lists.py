"""Any `Table` on the screen: sorted in Polish order, filtered by typing, and exportable."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QContextMenuEvent, QFont, QKeyEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QLineEdit, QMenu, QPushButton, QTableView

from zdroj.core.domain.text import fold, sort_key
from zdroj.gui.common import dialogs
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.theme import colours
from zdroj.gui.common.widgets import Choice, button, fill_menu, tooltip
from zdroj.reports.report_files import save_report
from zdroj.reports.table import Cell, Report, Table

T = TypeVar("T")
Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
ROW_HEIGHT = 26

_TOP = QModelIndex()
_ALIGNMENTS = {
    False: Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter,
    True: Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter,
}
# As plain numbers: Qt asks for seven roles of every cell that it paints.
_DISPLAY, _ALIGN, _TIP = int(Role.DisplayRole), int(Role.TextAlignmentRole), int(Role.ToolTipRole)
_FONT, _INK, _GROUND = int(Role.FontRole), int(Role.ForegroundRole), int(Role.BackgroundRole)


def _order(cell: Cell) -> tuple[int, Any]:
    if cell is None or cell == "":
        return 2, 0
    return (1, sort_key(cell)) if isinstance(cell, str) else (0, cell)


class TableModel(QAbstractTableModel):
    """`shown` holds the numbers of the table's rows, filtered and sorted. The total stays last."""

    def __init__(self) -> None:
        super().__init__()
        self.table = Table("", (), ())
        self.shown: list[int] = []
        self.link_column = -1
        self.ground: Callable[[int], str] = lambda _: ""
        self._words: list[str] = []
        self._searched: list[str] = []
        self._sorting = (-1, Qt.SortOrder.AscendingOrder)

    def put(self, table: Table) -> None:
        self.beginResetModel()
        self.table, self._searched = table, []
        self._arrange()
        self.endResetModel()

    def filter(self, text: str) -> None:
        self.beginResetModel()
        self._words = fold(text).split()
        self._arrange()
        self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self.beginResetModel()
        self._sorting = column, order
        self._arrange()
        self.endResetModel()

    def _arrange(self) -> None:
        rows, (column, order) = self.table.rows, self._sorting
        self.shown = list(range(len(rows)))
        if self._words:
            self._searched = self._searched or [
                fold(" ".join(cell for cell in cells if isinstance(cell, str))) for cells in rows
            ]
            self.shown = [n for n in self.shown if all(word in self._searched[n] for word in self._words)]
        if 0 <= column < len(self.table.columns):
            self.shown.sort(key=lambda n: _order(rows[n][column]), reverse=order is order.DescendingOrder)

    def as_shown(self) -> Table:
        rows = [self.table.rows[number] for number in self.shown]
        return replace(self.table, rows=rows, total=self.table.total if self._has_total() else None)

    def _has_total(self) -> bool:
        return bool(self.table.total and self.shown and len(self.shown) == len(self.table.rows))

    def rowCount(self, parent: Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self.shown) + self._has_total()

    def columnCount(self, parent: Index = _TOP) -> int:
        return len(self.table.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> object:
        if orientation is Qt.Orientation.Horizontal and section < len(self.table.columns):
            column = self.table.columns[section]
            return {_DISPLAY: column.title, _ALIGN: _ALIGNMENTS[column.kind.is_numeric]}.get(role)
        return None

    def data(self, index: Index, role: int = _DISPLAY) -> object:
        position, at = index.row(), index.column()
        is_total = position >= len(self.shown)
        if role in (_DISPLAY, _TIP):
            cells = self.table.total if is_total else self.table.rows[self.shown[position]]
            text = self.table.columns[at].text(cells[at] if cells else None)
            return text if role == _DISPLAY else tooltip(text if len(text) > 12 else "")
        if role == _ALIGN:
            return _ALIGNMENTS[self.table.columns[at].kind.is_numeric]
        if role == _FONT and (is_total or at == self.link_column):
            font = QFont()
            font.setBold(is_total)
            font.setUnderline(not is_total)
            return font
        if role == _INK and at == self.link_column:
            return QColor(colours().accent)
        if role == _GROUND and not is_total and (ground := self.ground(self.shown[position])):
            return QColor(ground)
        return None


class ListView(QTableView, Generic[T]):
    """Each row may stand for an item. Enter or a double click opens it; so does one click on a link."""

    def __init__(
        self,
        desk: Desk,
        name: str,
        opens: Callable[[T], object] | None = None,
        *,
        empty: str = "Brak pozycji.",
        model: TableModel | None = None,
    ) -> None:
        super().__init__()
        self.desk, self.empty, self.rows = desk, empty, model or TableModel()
        self.items: Sequence[T] = ()
        self.choices: Callable[[], list[Choice]] = list
        """What its context menu offers."""
        self._opens, self._is_filled = opens, False
        self.setAccessibleName(name)
        self.setModel(self.rows)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setAlternatingRowColors(True)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(ROW_HEIGHT)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setStretchLastSection(True)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        self.setSortingEnabled(True)
        self.doubleClicked.connect(
            lambda index: None if index.column() == self.rows.link_column else self.open()
        )
        self.clicked.connect(lambda index: self.open() if index.column() == self.rows.link_column else None)

    def put(self, table: Table, items: Sequence[T] = ()) -> None:
        """Keeps the clerk's place in the list."""
        position, scrolled = self.currentIndex().row(), self.verticalScrollBar().value()
        is_new_shape = table.columns != self.rows.table.columns
        self.items, self._is_filled = items, True
        self.rows.put(table)
        if is_new_shape:
            self._share_width()
        self.go_to(position)
        self.verticalScrollBar().setValue(scrolled)

    def go_to(self, position: int) -> None:
        if self.items and self.rows.shown:
            self.setCurrentIndex(self.rows.index(max(0, min(position, len(self.rows.shown) - 1)), 0))

    def select(self, wanted: Callable[[T], bool]) -> None:
        self.go_to(next((at for at, item in enumerate(self.in_order()) if wanted(item)), 0))
        self.scrollTo(self.currentIndex(), QAbstractItemView.ScrollHint.PositionAtCenter)

    def in_order(self) -> list[T]:
        return [self.items[number] for number in self.rows.shown] if self.items else []

    def current(self) -> T | None:
        position = self.currentIndex().row()
        return (
            self.items[self.rows.shown[position]]
            if self.items and 0 <= position < len(self.rows.shown)
            else None
        )

    def selected(self) -> list[T]:
        ranges = self.selectionModel().selection()
        positions = {
            at for n in range(ranges.count()) for at in range(ranges.at(n).top(), ranges.at(n).bottom() + 1)
        }
        return [item for at, item in enumerate(self.in_order()) if at in positions]

    def on_current(self, action: Callable[[T], object]) -> Callable[[], None]:
        """For a button that acts on the current row."""

        def act() -> None:
            if (item := self.current()) is None:
                self.desk.say("Najpierw zaznacz wiersz na liście.")
            else:
                action(item)

        return act

    def open(self) -> None:
        if self._opens and (item := self.current()) is not None:
            self._opens(item)

    def filter_box(self) -> QLineEdit:
        box = QLineEdit()
        box.setPlaceholderText("Zawęź listę…")
        box.setAccessibleName("Zawęź listę")
        box.setClearButtonEnabled(True)
        box.setFixedWidth(200)

        def narrow(text: str) -> None:
            self.rows.filter(text)
            self.go_to(0)

        box.textChanged.connect(narrow)
        box.returnPressed.connect(self.setFocus)
        return box

    def export_button(self) -> QPushButton:
        return button("Do Excela…", self.export)

    def export(self) -> None:
        table = self.rows.as_shown()
        save_as(self.desk, Report(table.title, [table], is_sample=self.desk.is_demo), dialogs.XLSX)

    def fit_rows(self, most: int) -> None:
        """As tall as its rows, up to a limit."""
        rows = min(max(self.rows.rowCount(), 1), most)
        self.setFixedHeight(self.horizontalHeader().sizeHint().height() + rows * ROW_HEIGHT + 4)

    def _share_width(self) -> None:
        widths = [column.width for column in self.rows.table.columns]
        for at, width in enumerate(widths):
            self.setColumnWidth(at, self.viewport().width() * width // sum(widths))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_width()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ENTER and self._opens:
            self.open()
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        fill_menu(menu, [*self.choices(), None, ("Zapisz listę do Excela…", self.export)])
        menu.popup(event.globalPos())

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self._is_filled and not self.rows.shown:
            text = "Nic nie pasuje do wpisanych słów." if self.rows.table.rows else self.empty
            with QPainter(self.viewport()) as painter:
                painter.setPen(QColor(colours().muted))
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.viewport().rect().adjusted(20, 0, -20, 0), flags, text)


def save_as(desk: Desk, report: Report, kind: str) -> None:
    def save(path: Path) -> None:
        work = partial(save_report, report, path)
        desk.fetch("Zapisywanie pliku", work, lambda _: desk.say(f"Zapisano plik {path}"))

    dialogs.choose_target(desk.window, report.title, kind, save)
