"""A short list in the settings, with buttons to add, change and remove."""

from collections.abc import Callable
from functools import partial
from typing import Generic, TypeVar

from PySide6.QtWidgets import QWidget

from zdroj.gui.common.desk import Desk
from zdroj.gui.common.lists import ListView
from zdroj.gui.common.screen import Screen
from zdroj.gui.common.widgets import STRETCH, button, label, row

T = TypeVar("T")


class ListTab(Screen, Generic[T]):
    def __init__(
        self,
        desk: Desk,
        about: str,
        blank: T,
        edit: Callable[[T], None],
        remove: Callable[[T], None] | None,
        *more: QWidget,
    ) -> None:
        super().__init__(desk)
        self.listed = listed = ListView[T](desk, about, edit)
        actions = row(
            button("Dodaj…", partial(edit, blank), primary=True),
            button("Zmień…", listed.on_current(edit)),
            *([button("Usuń…", listed.on_current(remove))] if remove else []),
            STRETCH,
            *more,
            listed.export_button(),
        )
        self.lay_out_tab(label(about, "muted"), listed, actions, grow=listed)
