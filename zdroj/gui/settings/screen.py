"""The tabs of settings."""

from zdroj.gui.common.desk import Desk
from zdroj.gui.common.screen import Screen
from zdroj.gui.common.widgets import tabs
from zdroj.gui.settings.lists import NormsTab, PriceListTab, RoutesTab
from zdroj.gui.settings.office import OfficeTab
from zdroj.gui.tariffs.list import TariffsTab
from zdroj.gui.tariffs.subsidies import SubsidiesTab


class SettingsScreen(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, "Ustawienia")
        pages = tabs(
            {
                "Taryfy": TariffsTab(desk),
                "Dopłaty": SubsidiesTab(desk),
                "Sprzedawca i faktury": OfficeTab(desk),
                "Trasy": RoutesTab(desk),
                "Normy zużycia": NormsTab(desk),
                "Cennik usług": PriceListTab(desk),
            }
        )
        self.lay_out([], pages, grow=pages)
        self.setFocusProxy(pages)

    def refresh(self) -> None:
        """Each tab is a screen, and refreshes itself."""
