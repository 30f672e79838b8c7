"""The tabs of settings."""

from zdroj.gui.common.desk import Desk
from zdroj.gui.common.screen import Screen
from zdroj.gui.common.widgets import tabs
from zdroj.gui.settings.lists import NormsTab, PriceListTab, RoutesTab
from zdroj.gui.settings.office import OfficeTab
from zdroj.gui.settings.tariffs import TariffsTab


class SettingsScreen(Screen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, "Ustawienia")
        pages = tabs(
            {
                "Taryfy": TariffsTab(desk),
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
