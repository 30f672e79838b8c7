"""How the waterworks are doing, in a few figures and charts."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from zdroj.core.domain.common import polish
from zdroj.gui.common.chart import BarChart
from zdroj.gui.common.widgets import STRETCH, column, label, panel, row

if TYPE_CHECKING:
    from zdroj.core.services.reporting.key_figures import Receivables


class Figures(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._use, self._losses = BarChart("Sprzedana woda"), BarChart("Straty wody")
        self._collected, self._arrears = label("…", "figure", wrap=False), label("…", "figure", wrap=False)
        money = column(
            label("Zapłacone faktury z ostatniego roku", "muted"),
            self._collected,
            label("Zaległości", "muted"),
            self._arrears,
            STRETCH,
        )
        layout = row(
            panel(column(label("Sprzedana woda, m³", "heading"), self._use), "card", 10),
            panel(column(label("Straty wody, %", "heading"), self._losses), "card", 10),
            panel(money, "card", 10),
        )
        for index, share in enumerate((2, 2, 1)):
            layout.setStretch(index, share)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)

    def put(self, found: "Receivables") -> None:
        marked = [(polish.quarter_mark(quarter), balance) for quarter, balance in found.water if balance.sold]
        self._use.put([(name, each.sold) for name, each in marked])
        self._losses.put(
            [(name, each.lost_percent) for name, each in marked if each.lost_percent is not None]
        )
        self._collected.setText(
            "–" if found.collected is None else f"{polish.number(found.collected, 1, 1)}%"
        )
        self._arrears.setText(polish.money(found.overdue))
