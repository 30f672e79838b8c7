"""Where a file differs from the register: a list whose rows the clerk ticks."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QWidget

from zdroj.core.services.importing.imports import Difference
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.lists import ListView
from zdroj.gui.common.table_model import Index, Role, TableModel
from zdroj.gui.common.theme import colours
from zdroj.gui.common.widgets import STRETCH, button, column, row
from zdroj.reports.common.table import Column, Kind, Row, Table

_COLUMNS = (
    Column("Czego dotyczy", width=32),
    Column("Pole", width=22),
    Column("W kartotece", width=22),
    Column("W pliku", width=22),
    Column("Wiersz", Kind.NUMBER, 6),
    Column("Uwagi", width=40),
)


class _TickModel(TableModel):
    toggled = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.differences: Sequence[Difference] = ()
        self.ticked: set[tuple[str, ...]] = set()

    def _at(self, index: Index) -> Difference | None:
        """Only in the first column, and only one that an import can apply."""
        found = self.differences[self.shown[index.row()]] if index.column() == 0 else None
        return found if found and not found.remedy else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsUserCheckable if self._at(index) else flags

    def data(self, index: Index, role: int = Role.DisplayRole) -> object:
        if role == Role.CheckStateRole and (found := self._at(index)):
            return Qt.CheckState.Checked if found.key in self.ticked else Qt.CheckState.Unchecked
        return super().data(index, role)

    def setData(self, index: Index, value: object, role: int = Role.EditRole) -> bool:
        if role == Role.CheckStateRole and (found := self._at(index)):
            self.tick(self.ticked ^ {found.key})
        return role == Role.CheckStateRole

    def tick(self, keys: set[tuple[str, ...]]) -> None:
        self.ticked = keys
        self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, 0))
        self.toggled.emit()


class DifferencesPanel(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._model = _TickModel()
        self.toggled = self._model.toggled
        self._list = ListView[Difference](desk, "Różnice", model=self._model)
        actions = row(
            self._list.filter_box(),
            button("Zaznacz widoczne", self._tick_shown),
            button("Odznacz wszystkie", lambda: self._model.tick(set())),
            STRETCH,
        )
        layout = column(actions, self._list, grow=self._list)
        layout.setContentsMargins(0, 6, 0, 0)
        self.setLayout(layout)

    @property
    def ticked(self) -> frozenset[tuple[str, ...]]:
        return frozenset(self._model.ticked)

    def put(self, differences: Sequence[Difference]) -> None:
        """Ticks stay on the differences that are still there."""
        self._model.differences = differences
        self._model.ticked &= {each.key for each in differences}
        rows: list[Row] = [
            (e.whose, e.what, e.ours, e.theirs, e.row, f"zmienisz {e.remedy}" if e.remedy else e.remark)
            for e in differences
        ]
        self._model.ground = lambda number: colours().warning_ground if differences[number].is_risky else ""
        self._list.put(Table("Różnice wobec kartoteki", _COLUMNS, rows), differences)

    def _tick_shown(self) -> None:
        self._model.tick(
            self._model.ticked
            | {each.key for each in self._list.in_order() if not (each.remedy or each.is_risky)}
        )
