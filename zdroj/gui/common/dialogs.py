"""Messages, questions and the choice of a file. None of them blocks: each calls back."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QStandardPaths, Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QDialog, QFileDialog, QLayout, QMessageBox, QWidget

from zdroj.gui.common.widgets import STRETCH, Action, button, column, literal, row

PDF, XLSX = "Dokument PDF (*.pdf)", "Arkusz Excela (*.xlsx)"
CSV = "Plik CSV (*.csv)"
TARIFFS, XML = "Taryfa (*.toml)", "Plik XML (*.xml)"
SHEETS = "Arkusze (*.csv *.txt *.tsv *.xlsx *.xlsm *.xls *.ods *.dbf *.json);;Wszystkie pliki (*)"

_MANUAL = "Instrukcja"
_last_folder = ""


def front(widget: QWidget | None) -> QWidget | None:
    """The parent for a new dialog: the one that is open, or else the widget's window."""
    return QApplication.activeModalWidget() or (widget and widget.window())


def show(dialog: QDialog) -> None:
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    QShortcut(QKeySequence("F1"), dialog, partial(show_manual, dialog))
    QDialog.open(dialog)  # QPrintDialog hides this form of open


def fit(dialog: QDialog, width: int, height: int) -> None:
    """That size, or what a small screen has room for."""
    room = dialog.screen().availableSize()
    dialog.resize(min(width, room.width() - 20), min(height, room.height() - 50))


def new(parent: QWidget, title: str) -> QDialog:
    dialog = QDialog(front(parent))
    dialog.setWindowTitle(title)
    return dialog


def present(
    dialog: QDialog,
    size: tuple[int, int],
    *parts: QWidget | QLayout,
    buttons: Sequence[QWidget | None] = (STRETCH,),
) -> None:
    """Opens it with the parts one under another, the last taking the spare room, and a button to close it."""
    dialog.setLayout(column(*parts, row(*buttons, button("Zamknij", dialog.reject)), grow=parts[-1]))
    fit(dialog, *size)
    show(dialog)


def show_manual(parent: QWidget) -> None:
    from zdroj.gui.common import manual

    if parent.windowTitle() != _MANUAL:
        present(new(parent, _MANUAL), (1080, 720), manual.opened_for(parent))


def ask_to_review(
    dialog: QDialog,
    size: tuple[int, int],
    verb: str,
    agreed: Action,
    *parts: QWidget,
    on_enter: bool = True,
    is_ready: Callable[[], bool] = lambda: True,
) -> None:
    """Like `present`, for a last look before `agreed` does what can't be undone."""
    go, back = (
        button(verb, lambda: dialog.accept() if is_ready() else None, primary=True),
        button("Wróć", dialog.reject),
    )
    dialog.setLayout(column(*parts, row(STRETCH, go, back), grow=parts[-1]))
    default = go if on_enter else back
    default.setDefault(True)
    default.setFocus()
    dialog.accepted.connect(agreed)
    fit(dialog, *size)
    show(dialog)


def _box(parent: QWidget | None, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(icon, "Zdrój", "", parent=front(parent))
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    return box


def tell(parent: QWidget | None, text: str, *, bad: bool = False) -> QMessageBox:
    box = _box(parent, QMessageBox.Icon.Warning if bad else QMessageBox.Icon.Information, text)
    show(box)
    return box


def confirm(parent: QWidget, question: str, verb: str, then: Action, *, on_enter: bool = True) -> None:
    """Without `on_enter`, a hasty Enter declines."""
    box = _box(parent, QMessageBox.Icon.Question if on_enter else QMessageBox.Icon.Warning, question)
    agree = box.addButton(literal(verb), QMessageBox.ButtonRole.AcceptRole)
    decline = box.addButton(QMessageBox.StandardButton.Cancel)
    box.setDefaultButton(agree if on_enter else decline)
    box.finished.connect(lambda: then() if box.clickedButton() is agree else None)
    show(box)


def usual_folder() -> str:
    return _last_folder or QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)


def _file_dialog(parent: QWidget, title: str, kinds: str, then: Callable[[Path], object]) -> QFileDialog:
    dialog = QFileDialog(front(parent), title, usual_folder(), kinds)

    def chosen() -> None:
        global _last_folder
        path = Path(dialog.selectedFiles()[0])
        _last_folder = str(path.parent)
        then(path)

    dialog.accepted.connect(chosen)
    return dialog


def choose_file(parent: QWidget, title: str, kinds: str, then: Callable[[Path], object]) -> None:
    dialog = _file_dialog(parent, title, kinds, then)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    show(dialog)


def choose_files(parent: QWidget, title: str, kinds: str, then: Callable[[list[Path]], object]) -> None:
    dialog = _file_dialog(
        parent, title, kinds, lambda _: then([Path(each) for each in dialog.selectedFiles()])
    )
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
    show(dialog)


def choose_folder(parent: QWidget, title: str, then: Callable[[Path], object]) -> None:
    dialog = _file_dialog(parent, title, "", then)
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    dialog.setOption(QFileDialog.Option.ShowDirsOnly)
    show(dialog)


def choose_target(parent: QWidget, name: str, kind: str, then: Callable[[Path], object]) -> None:
    """`name` is the suggestion, without a suffix; `kind` is one filter, such as `PDF`."""
    suffix = kind.rpartition(".")[2].rstrip(")")
    dialog = _file_dialog(parent, "Zapisz plik", kind, then)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suffix)
    dialog.selectFile(f"{file_name(name)}.{suffix}")
    show(dialog)


def file_name(text: str) -> str:
    """Without the signs that Windows forbids in one."""
    return " ".join(re.sub(r'[<>:"\\|?*]', " ", text).replace("/", "-").split())[:100].strip(". ")
