"""The main window's screens. Each is loaded when it is first shown, so that the window opens quickly."""

from zdroj.gui.common.desk import Desk, Page
from zdroj.gui.common.screen import Screen
from zdroj.gui.start.screen import StartScreen

ICONS = {
    Page.START: "home-outline",
    Page.REGISTER: "account-group-outline",
    Page.READINGS: "counter",
    Page.BILLING: "calculator-variant-outline",
    Page.INVOICES: "file-document-outline",
    Page.DISPATCH: "send-outline",
    Page.PAYMENTS: "cash-multiple",
    Page.ARREARS: "clock-alert-outline",
    Page.REPORT: "chart-bar",
    Page.COMPLAINTS: "message-alert-outline",
    Page.LEGALISATION: "calendar-check-outline",
    Page.SETTINGS: "cog-outline",
}
"""In the menu's order."""


def make_screen(page: Page, desk: Desk) -> Screen:
    match page:
        case Page.START:
            return StartScreen(desk)
        case Page.REGISTER:
            from zdroj.gui.register.screen import RegisterScreen

            return RegisterScreen(desk)
        case Page.READINGS:
            from zdroj.gui.readings.screen import ReadingsScreen

            return ReadingsScreen(desk)
        case Page.BILLING:
            from zdroj.gui.billing.screen import BillingScreen

            return BillingScreen(desk)
        case Page.INVOICES:
            from zdroj.gui.invoices.screen import InvoicesScreen

            return InvoicesScreen(desk)
        case Page.DISPATCH:
            from zdroj.gui.dispatch.screen import DispatchScreen

            return DispatchScreen(desk)
        case Page.PAYMENTS:
            from zdroj.gui.payments.screen import PaymentsScreen

            return PaymentsScreen(desk)
        case Page.ARREARS:
            from zdroj.gui.arrears.screen import ArrearsScreen

            return ArrearsScreen(desk)
        case Page.REPORT:
            from zdroj.gui.report.screen import ReportScreen

            return ReportScreen(desk)
        case Page.COMPLAINTS:
            from zdroj.gui.complaints.screen import ComplaintsScreen

            return ComplaintsScreen(desk)
        case Page.LEGALISATION:
            from zdroj.gui.legalisation.screen import LegalisationScreen

            return LegalisationScreen(desk)
        case Page.SETTINGS:
            from zdroj.gui.settings.screen import SettingsScreen

            return SettingsScreen(desk)
