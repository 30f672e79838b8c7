"""„Skąd ta kwota?” on the screen."""

from html import escape

from PySide6.QtWidgets import QTextBrowser

from zdroj.core.domain.billing.invoice import Invoice
from zdroj.reports.billing.explanation import explain

TITLE = "Skąd ta kwota?"


class Working(QTextBrowser):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(TITLE)
        self.setTabChangesFocus(True)
        self.document().setDocumentMargin(14)
        self.document().setDefaultStyleSheet("h3 { margin: 12px 0 2px 0; } p { margin: 4px 0; }")

    def put(self, invoice: Invoice) -> None:
        self.setHtml(
            "".join(
                f"<h3>{escape(step.title)}</h3>"
                + "".join(f"<p>{escape(each)}</p>" for each in step.sentences)
                for step in explain(invoice)
            )
        )
