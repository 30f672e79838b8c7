"""Forms: a refusal stands beside the field that it names, and what was typed stays."""

from collections.abc import Callable
from datetime import date
from functools import partial
from typing import TypeVar

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtWidgets import QAbstractButton, QDialog, QFormLayout, QLabel, QLineEdit, QWidget

from zdroj.core.domain.common.errors import ChangedElsewhere, Refusal
from zdroj.core.domain.common.far_dates import FarDate
from zdroj.core.domain.register.meters import LowerReading
from zdroj.gui.common import dialogs, operations
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import CheckField, DateField
from zdroj.gui.common.widgets import STRETCH, Action, Notice, button, column, label, row, scrolling

T = TypeVar("T")
W = TypeVar("W", bound=QWidget)
Prepare = Callable[[], Callable[[], T]]
"""Reads the fields on the window's thread, and returns the work to do with their values."""


def _focus(field: QWidget) -> None:
    field.setFocus()
    if isinstance(field, QLineEdit):
        field.selectAll()


class Form(QWidget):
    def __init__(self, today: date | None = None) -> None:
        """With `today`, it questions any date that is far from it."""
        super().__init__()
        self._today = today
        self._confirmations: dict[str, CheckField] = {}
        self._rows = QFormLayout()
        self._rows.setVerticalSpacing(6)
        self._rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._errors: dict[str, tuple[QWidget, QLabel]] = {}
        self._rollover: CheckField | None = None
        self.notice = Notice()
        layout = column(self._rows, self.notice, STRETCH)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)

    def add(self, name: str, caption: str, field: W) -> W:
        """`name` is what a service's refusal calls the field."""
        field.setObjectName(name)
        if caption:
            field.setAccessibleName(caption)
            self._rows.addRow(label(caption, wrap=False), field)
        else:
            self._rows.addRow(field)
        error = label(role="error")
        self._rows.addRow("", error)
        self._rows.setRowVisible(error, False)
        self._errors[name] = field, error
        if self._today and isinstance(field, DateField):
            self._confirmations[name] = confirmation = CheckField("Tak, ta data jest właściwa")
            self._rows.addRow("", confirmation)
            self.reveal(False, confirmation)
            field.question_far_dates(self._today, confirmation)
        return field

    def field(self, name: str, kind: type[W]) -> W:
        found = self._errors[name][0]
        assert isinstance(found, kind)
        return found

    def text(self, text: str, role: str = "muted") -> QLabel:
        made = label(text, role)
        made.setContentsMargins(0, 8 if role == "heading" else 0, 0, 2)
        self._rows.addRow(made)
        return made

    def rollover(self) -> CheckField:
        """Offered only once a value has been refused as too low."""
        self._rollover = self.add("rolled_over", "", CheckField("Licznik przeszedł przez zero"))
        self.reveal(False, self._rollover)
        return self._rollover

    def reveal(self, visible: bool, *fields: QWidget) -> None:
        for field in fields:
            self._rows.setRowVisible(field, visible)

    def reveal_with(self, switch: QAbstractButton, *fields: QWidget) -> None:
        self.reveal(switch.isChecked(), *fields)
        switch.toggled.connect(lambda checked: self.reveal(checked, *fields))

    def focus_first(self) -> None:
        for field, _ in self._errors.values():
            if not field.isHidden() and field.isEnabled():
                _focus(field)
                return

    def clear_refusal(self) -> None:
        self.notice.say("")
        self.reveal(False, *(error for _, error in self._errors.values()))

    def refuse(self, refusal: Refusal) -> QWidget:
        """Returns the widget that shows it."""
        self.clear_refusal()
        if isinstance(refusal, LowerReading) and self._rollover:
            self.reveal(True, self._rollover)
        if isinstance(refusal, FarDate):
            self.reveal(True, self._confirmations[refusal.field])
        field, error = self._errors.get(refusal.field, (None, None))
        if field is None or error is None or field.isHidden():
            self.notice.say(str(refusal), "refusal")
            return self.notice
        error.setText(str(refusal))
        self.reveal(True, error)
        _focus(field)
        return error

    def read(self, values: Callable[[], T]) -> T | None:
        """None, with the refusal shown, where a field can't be read."""
        self.clear_refusal()
        try:
            return values()
        except Refusal as refusal:
            self.refuse(refusal)
            return None


class FormDialog(QDialog):
    def __init__(self, desk: Desk, title: str, about: str = "", width: int = 600) -> None:
        super().__init__(dialogs.front(desk.window))
        self.setWindowTitle(title)
        self.desk, self.form = desk, Form(desk.today)
        self.add, self._guard = self.form.add, desk.guard()
        self._width, self._is_busy = width, False
        self._area = scrolling(self.form)
        self._area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.buttons = row(STRETCH, button("Anuluj", self.reject))
        layout = column(label(title, "title"), self._area, self.buttons, grow=self._area)
        layout.setContentsMargins(18, 14, 18, 14)
        self.setLayout(layout)
        if about:
            self.form.text(about)
        self._grower = QTimer(self)
        self._grower.timeout.connect(self._grow)

    def add_day(self, name: str, caption: str, day: date | None = None) -> DateField:
        """Today unless given, and never later."""
        return self.add(name, caption, DateField(day or self.desk.today, today=self.desk.today))

    def apply(self, verb: str, action: Action) -> None:
        """Open it, with a main button whose action stores nothing and may refuse."""

        def act() -> None:
            if self.form.read(lambda: [action()]):
                self.accept()

        self.offer(verb, act, primary=True)
        self.start()

    def offer(self, verb: str, action: Action, *, primary: bool = False) -> None:
        made = button(verb, lambda: self._is_busy or action(), primary=primary)
        self.buttons.insertWidget(self.buttons.count() - 1, made)
        made.setDefault(primary)

    def submit(self, verb: str, prepare: Prepare[T], done: Callable[[T], object] = lambda _: None) -> None:
        """Open it, with a main button that makes one change and closes it."""
        self.offer(verb, lambda: self.save(prepare, done), primary=True)
        self.start()

    def start(self) -> None:
        self._grow()
        self._grower.start(100)
        dialogs.show(self)
        self.form.focus_first()

    def save(self, prepare: Prepare[T], done: Callable[[T], object] = lambda _: None) -> None:
        def saved(result: T) -> None:
            self.accept()
            self.desk.announce()
            done(result)

        self.attempt(prepare, saved)

    def attempt(self, prepare: Prepare[T], done: Callable[[T], object]) -> None:
        """Run work on the form's values, leaving the form open."""
        self.form.clear_refusal()
        try:
            work = prepare()
        except Refusal as refusal:
            self.refuse(refusal)
        else:
            self._is_busy = True
            operations.run(
                self, self.windowTitle(), partial(self._guard, work), done, self.refuse, self._free
            )

    def _free(self) -> None:
        self._is_busy = False

    def refuse(self, refusal: Refusal) -> None:
        if isinstance(refusal, ChangedElsewhere):
            self.desk.catch_up()
            self._guard = self.desk.guard()
        shown = self.form.refuse(refusal)
        self._grow()
        QTimer.singleShot(0, self, lambda: self._area.ensureWidgetVisible(shown))

    def reject(self) -> None:
        if not self._is_busy:
            super().reject()

    def _grow(self) -> None:
        """As rows appear, it grows rather than scroll, while the screen has room."""
        form = self.form
        height = (
            form.heightForWidth(self._width - 56) if form.hasHeightForWidth() else form.sizeHint().height()
        )
        wanted = QSize(self._width, height + 124)
        if not self.isVisible() or wanted.height() > self.height():
            dialogs.fit(self, max(wanted.width(), self.width() * self.isVisible()), wanted.height())
