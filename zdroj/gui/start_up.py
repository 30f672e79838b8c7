"""From the program's start to a window: an office's, the demo's, or the first-start wizard."""

import ctypes
import sys
from collections.abc import Callable
from datetime import date
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QApplication, QWidget

from zdroj.core.domain.common.errors import Damaged, Refusal
from zdroj.core.exchange.files import is_database
from zdroj.core.services.office import backups, office
from zdroj.core.services.office.office import Database
from zdroj.core.services.tariffs.tariffs import get_tariffs
from zdroj.gui.common import dialogs, operations, theme
from zdroj.gui.window import MainWindow


class Launcher:
    """Holds the one top window, and swaps it for the next."""

    window: QWidget

    def __init__(self, path: Path, clock: Callable[[], date] = date.today) -> None:
        """Refuses a file that is not a Zdrój database."""
        self._clock = clock
        self._shown: list[QWidget] = []
        self._own_path = path
        self._start(path)

    def _start(self, path: Path) -> None:
        try:
            db = office.open_office(path) if backups.listed(path) else office.find_office(path)
            if db and path == self._own_path and office.get_office(db).is_demo:
                self._own_path = office.default_path()
            if db:
                self._open(db)
            else:
                self._set_up()
        except Damaged as damage:
            if not (backups.listed(path) or is_database(path)):
                raise  # somebody else's file
            from zdroj.gui.safety.restoring import Rescue

            self._swap(Rescue(path, str(damage), partial(self._start, path), self._set_up))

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

    def _open(self, db: Database, is_moving_in: bool = False) -> None:
        window = MainWindow(db, self._clock)
        window.desk.other_office_wanted.connect(self._open_own if window.desk.is_demo else self._open_demo)
        window.desk.restored.connect(partial(self._start, db.path))
        self._swap(window)
        if is_moving_in:
            window.desk.moving_wanted.emit()
        if not get_tariffs(db).dated:
            from zdroj.gui.tariffs.editor import TariffEditor

            TariffEditor(window.desk)

    def _set_up(self) -> None:
        from zdroj.gui.wizard.wizard import Wizard

        wizard = Wizard(self._own_path, self._clock())
        wizard.created.connect(self._open)
        wizard.demo_wanted.connect(self._open_demo)
        wizard.restored.connect(partial(self._start, self._own_path))
        self._swap(wizard)

    def _open_own(self) -> None:
        self._start(self._own_path)

    def _open_demo(self) -> None:
        path, today = office.default_path(demo=True), self._clock()

        def work() -> Database:
            from zdroj.core.services import demo  # slow to load

            return demo.find_demo(path) or demo.create_demo(
                path, today, progress=operations.progress, in_turn=True
            )

        self.window.setEnabled(False)
        ended = partial(self.window.setEnabled, True)
        operations.run(self.window, "Przygotowanie wersji pokazowej", work, self._open, ended=ended)


def run(path: Path) -> int:
    if sys.platform == "win32" and hasattr(ctypes.windll.ntdll, "wine_get_version"):
        QApplication.setDesktopSettingsAware(False)  # Wine lacks the service that Qt asks for the theme
    application = QApplication([*sys.argv[:1], *theme.QT_ARGUMENTS])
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
