"""The clerk's manual, from the program's own files."""

from collections.abc import Iterator

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextDocument
from PySide6.QtWidgets import QListWidget, QTextBrowser, QWidget

from zdroj import resources
from zdroj.gui.common import dialogs
from zdroj.gui.common.widgets import row
from zdroj.gui.window import MainWindow

FOLDER = resources.FOLDER / "manual"
_PICTURE_WIDTH = 760
# By chapter: how the titles of its screens, tabs and dialogs begin.
_TOPICS = {
    "Kwartał": (
        "Start",
        "Odczyt",
        "Rozliczenie",
        "Szacowanie",
        "Wczytanie odczytów",
        "Wydruk faktur",
        "Wstrzymanie",
    ),
    "Wieś po wsi": ("Trasa", "Trasy", "Miesiące odczytu", "Wybór tras"),
    "Pomyłki": (
        "Cofnięcie",
        "Poprawienie",
        "Usunięcie",
        "Pierwszy dzień umowy",
        "Przeliczenie",
        "Ponowne naliczenie",
    ),
    "Sprawy przy okienku": ("Odbiorcy", "Reklamacje"),
    "Wymiana wodomierza": ("Legalizacja", "Wymiana", "Niesprawny", "Montaż", "Demontaż"),
    "Korekta": ("Faktury", "Korekta"),
    "Bank i kasa": ("Wpłat", "Storno"),
    "Zaległości": ("Zaległości", "Odsetki", "Konto odbiorcy"),
    "KSeF": ("KSeF",),
    "Faktury e-mailem": ("E-mail", "Serwer poczty"),
    "Raporty i zamknięcie kwartału": ("Raporty",),
    "Nowa taryfa": ("Taryfy", "Dopłaty", "Nowa taryfa"),
    "Ścieki przemysłowe": ("Ścieki przemysłowe", "Wody opadowe", "Lokal w budynku", "Upust", "Pobór"),
    "Kopie zapasowe": ("Kopie i dane",),
    "Pierwszy dzień": ("Ustawienia", "Wczytanie kartoteki"),
}
_TITLE = "Instrukcja"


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


def _titles(window: QWidget | None) -> Iterator[str]:
    """From the dialog in front back to the main window's tab and screen."""
    while window:
        yield window.windowTitle()
        if isinstance(window, MainWindow):
            yield from window.whereabouts()
        window = window.parentWidget()


def show_manual(parent: QWidget) -> None:
    if parent.windowTitle() == _TITLE:
        return
    fitting = (
        name for title in _titles(parent) for name, topics in _TOPICS.items() if title.startswith(topics)
    )
    parts = (FOLDER / "instrukcja.md").read_text("utf-8").split("\n## ")[1:]
    chapters = {part.partition("\n")[0]: f"## {part}" for part in parts}
    titles, text = QListWidget(), _Page()
    titles.setAccessibleName("Rozdziały")
    titles.setFixedWidth(240)
    titles.setSpacing(3)
    titles.addItems(list(chapters))
    text.setAccessibleName("Treść instrukcji")
    titles.currentTextChanged.connect(lambda title: text.setMarkdown(chapters[title]))
    titles.setCurrentRow(next(map(list(chapters).index, fitting), 0))
    dialogs.present(dialogs.new(parent, _TITLE), (1080, 720), row(titles, text, grow=text))
