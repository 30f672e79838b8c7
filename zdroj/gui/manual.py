"""The clerk's manual, from the program's own files."""

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextDocument
from PySide6.QtWidgets import QDialog, QListWidget, QTextBrowser, QWidget

from zdroj import resources
from zdroj.gui.common import dialogs
from zdroj.gui.common.desk import Page
from zdroj.gui.common.widgets import STRETCH, button, column, row

FOLDER = resources.FOLDER / "manual"
_PICTURE_WIDTH = 760
_CHAPTERS = {
    **dict.fromkeys((Page.START, Page.READINGS, Page.BILLING), "Kwartał"),
    **dict.fromkeys((Page.REGISTER, Page.COMPLAINTS), "Sprawy przy okienku"),
    Page.INVOICES: "Korekta",
    Page.DISPATCH: "KSeF",
    Page.PAYMENTS: "Bank i kasa",
    Page.ARREARS: "Zaległości",
    Page.REPORT: "Raporty i zamknięcie kwartału",
    Page.LEGALISATION: "Wymiana wodomierza",
    Page.SETTINGS: "Pierwszy dzień",
}
_BY_TAB = {
    **dict.fromkeys(("Taryfy", "Dopłaty"), "Nowa taryfa"),
    **{
        "KSeF i e-mail": "KSeF",
        "E-mail": "Faktury e-mailem",
        "Odsetki": "Zaległości",
        "Kopie i dane": "Kopie zapasowe",
    },
}


class _Page(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> object:
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return None
        picture, ratio = QImage(str(FOLDER / QUrl(name).fileName())), self.devicePixelRatioF()
        if picture.width() > _PICTURE_WIDTH:
            picture = picture.scaledToWidth(
                round(_PICTURE_WIDTH * ratio), Qt.TransformationMode.SmoothTransformation
            )
            picture.setDevicePixelRatio(ratio)
        return picture


def show_manual(parent: QWidget, page: Page = Page.SETTINGS, tab: str = "") -> None:
    parts = (FOLDER / "instrukcja.md").read_text("utf-8").split("\n## ")[1:]
    chapters = {part.partition("\n")[0]: f"## {part}" for part in parts}
    dialog, titles, text = QDialog(dialogs.front(parent)), QListWidget(), _Page()
    dialog.setWindowTitle("Instrukcja")
    titles.setAccessibleName("Rozdziały")
    titles.setFixedWidth(240)
    titles.setSpacing(3)
    titles.addItems(list(chapters))
    text.setAccessibleName("Treść instrukcji")
    titles.currentTextChanged.connect(lambda title: text.setMarkdown(chapters[title]))
    titles.setCurrentRow(list(chapters).index(_BY_TAB.get(tab, _CHAPTERS[page])))
    body = row(titles, text, grow=text)
    dialog.setLayout(column(body, row(STRETCH, button("Zamknij", dialog.reject)), grow=body))
    dialogs.fit(dialog, 1080, 720)
    dialogs.show(dialog)
