"""The tabs of payments."""

from PySide6.QtWidgets import QWidget

from zdroj.gui.common.desk import Desk
from zdroj.gui.common.screen import TabbedScreen
from zdroj.gui.payments.cash_desk import CashDeskTab
from zdroj.gui.payments.history import HistoryTab
from zdroj.gui.payments.transfers import WaitingTab


class PaymentsScreen(TabbedScreen):
    def __init__(self, desk: Desk) -> None:
        pages: dict[str, QWidget] = {
            "Wyciągi z banku": WaitingTab(desk),
            "Kasa": CashDeskTab(desk),
            "Wczytane przelewy": HistoryTab(desk),
        }
        super().__init__(desk, "Wpłaty", pages)
