"""From the program's start to a window: an office's, the demo's, or the first-start wizard."""

import sys
from collections.abc import Callable
from datetime import date
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QApplication, QWidget

from zdroj.core.domain.errors import Refusal
from zdroj.core.services import demo, office
from zdroj.core.services.office import Database
from zdroj.core.services.tariffs import get_tariffs
from zdroj.gui.common import dialogs, operations, theme
from zdroj.gui.importing.sheets import import_register_sheet
from zdroj.gui.tariffs.editor import TariffEditor
from zdroj.gui.window import MainWindow
from zdroj.gui.wizard.wizard import Wizard


class Launcher:
    """Holds the one top window, and swaps it for the next."""

    window: QWidget

    def __init__(self, path: Path, clock: Callable[[], date] = date.today) -> None:
        """Refuses a file that is not a Zdrój database."""
        self._clock = clock
        self._shown: list[QWidget] = []
        db = office.find_office(path)
        is_demo = db is not None and office.get_office(db).is_demo
        self._own_path = office.default_path() if is_demo else path
        if db:
            self._open(db)
        else:
            self._set_up()

    def _swap(self, window: QWidget) -> None:
        self.window = window
        room = window.screen().availableSize()
        if room.width() <= window.width() or room.height() <= window.height():
            window.showMaximized()
        else:
            window.show()
        for old in self._shown:
            old.hide()
            old.deleteLater()
        self._shown = [window]

    def _open(self, db: Database, wants_import: bool = False) -> None:
        window = MainWindow(db, self._clock)
        window.desk.other_office_wanted.connect(self._open_own if window.desk.is_demo else self._open_demo)
        self._swap(window)
        go_on: Callable[[], None] = (
            partial(import_register_sheet, window.desk) if wants_import else lambda: None
        )
        if get_tariffs(db).dated:
            go_on()
        else:
            TariffEditor(window.desk).accepted.connect(go_on)

    def _set_up(self) -> None:
        wizard = Wizard(self._own_path)
        wizard.created.connect(self._open)
        wizard.demo_wanted.connect(self._open_demo)
        self._swap(wizard)

    def _open_own(self) -> None:
        find = partial(office.find_office, self._own_path)
        operations.run(
            self.window, "Otwieranie bazy", find, lambda db: self._open(db) if db else self._set_up()
        )

    def _open_demo(self) -> None:
        path, today = office.default_path(demo=True), self._clock()

        def work() -> Database:
            return demo.find_demo(path) or demo.create_demo(path, today, progress=operations.progress)

        self.window.setEnabled(False)
        ended = partial(self.window.setEnabled, True)
        operations.run(self.window, "Przygotowanie wersji pokazowej", work, self._open, ended=ended)


def run(path: Path) -> int:
    application = QApplication(sys.argv[:1])
    theme.dress(application)
    sys.excepthook = operations.report_fault
    try:
        launcher = Launcher(path)
    except Refusal as refusal:
        # Started from an icon, the program has no console to say it on.
        dialogs.tell(None, str(refusal), bad=True)
        application.exec()
        raise
    code = application.exec()
    launcher.window.close()
    return code
