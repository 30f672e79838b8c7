"""Inputs whose `value()` is a plain Python value, or a refusal that names the input."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Generic, TypeVar

from PySide6.QtCore import QDate, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import (
    QButtonGroup,
    QCalendarWidget,
    QCheckBox,
    QComboBox,
    QCompleter,
    QLineEdit,
    QMenu,
    QPlainTextEdit,
    QRadioButton,
    QSpinBox,
    QWidget,
    QWidgetAction,
)

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal, blaming
from zdroj.core.domain.common.far_dates import DAYS_AHEAD, DAYS_BACK, FarDate, check_not_future, doubt_about
from zdroj.core.domain.common.money import checked_number
from zdroj.core.domain.common.text import fold
from zdroj.core.exchange.spellings import (
    parse_deadline,
    parse_past_date,
    parse_typed_date,
    parse_typed_number,
)
from zdroj.gui.common import dialogs
from zdroj.gui.common.theme import icon
from zdroj.gui.common.widgets import column, literal

T = TypeVar("T")
_SHORT = 170
_SEAL_DAYS = 15 * 366


class TextField(QLineEdit):
    def __init__(self, text: str = "", suggestions: Sequence[str] = (), *, hint: str = "") -> None:
        super().__init__(text)
        self.setPlaceholderText(hint)
        self.setCursorPosition(0)
        if suggestions:
            completer = QCompleter(list(suggestions), self)
            completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
            self.setCompleter(completer)

    def value(self) -> str:
        return self.text().strip()


class LongTextField(QPlainTextEdit):
    def __init__(self, text: str = "") -> None:
        super().__init__(text)
        self.setTabChangesFocus(True)
        self.setFixedHeight(90)

    def value(self) -> str:
        return self.toPlainText()


class NumberField(QLineEdit):
    def __init__(self, number: Decimal | int | None = None, places: int = 3, *, signed: bool = False) -> None:
        super().__init__()
        self._places, self._signed = places, signed
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setMaximumWidth(_SHORT)
        self.put(number)

    def put(self, number: Decimal | int | None) -> None:
        self.setText("" if number is None else polish.number(number, 2 if self._places == 2 else 0))

    def optional(self) -> Decimal | None:
        return self.value() if self.text().strip() else None

    def value(self) -> Decimal:
        with blaming(self.objectName()):
            if not self.text().strip():
                raise Refusal("Wpisz liczbę.")
            return checked_number(parse_typed_number(self.text()), self._places, signed=self._signed)


class DateField(QLineEdit):
    """Typed, or picked from a calendar. `today` forbids any later day."""

    def __init__(
        self,
        day: date | None = None,
        *,
        today: date | None = None,
        usual: tuple[int, int] = (DAYS_BACK, DAYS_AHEAD),
    ) -> None:
        """In a form, a day more than the `usual` days back or ahead has to be confirmed."""
        super().__init__()
        self.today = today
        self._offered, self._usual = day, usual
        self._question: tuple[date, QCheckBox] | None = None
        self.setPlaceholderText("dd.mm.rrrr")
        self.setMaximumWidth(_SHORT)
        self.put(day)
        calendar = self.addAction(icon("calendar"), QLineEdit.ActionPosition.TrailingPosition)
        calendar.setText("Kalendarz")
        calendar.triggered.connect(self._pick)
        self.editingFinished.connect(self._tidy)

    def put(self, day: date | None) -> None:
        self.setText(polish.day(day) if day else "")

    def optional(self) -> date | None:
        return self.value() if self.text().strip() else None

    def value(self) -> date:
        with blaming(self.objectName()):
            if not self.text().strip():
                raise Refusal("Wpisz datę, np. 30.09.2026.")
            day = self._parse(self.text())
            if self.today:
                check_not_future(day, self.today)
            if self._question and day != self._offered:
                today, confirmation = self._question
                if not confirmation.isChecked() and (doubt := doubt_about(day, today, *self._usual)):
                    raise FarDate(f"{doubt} Popraw ją albo potwierdź.")
            return day

    def follow_day(self, was: date, today: date) -> None:
        """If it still shows the old today."""
        if self.understood() == was:
            self.put(today)

    def question_far_dates(self, today: date, confirmation: QCheckBox) -> None:
        self._question = today, confirmation
        self.textEdited.connect(lambda: confirmation.setChecked(False))

    def _parse(self, text: str) -> date:
        return parse_typed_date(text)

    def understood(self) -> date | None:
        try:
            return self._parse(self.text())
        except Refusal:
            return None

    def _tidy(self) -> None:
        if day := self.understood():
            self.put(day)

    def _pick(self) -> None:
        menu, calendar = QMenu(self), QCalendarWidget()
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        calendar.setVerticalHeaderFormat(QCalendarWidget.VerticalHeaderFormat.NoVerticalHeader)
        if day := self.understood():
            calendar.setSelectedDate(QDate(day.year, day.month, day.day))

        def picked(chosen: QDate) -> None:
            self.put(date(chosen.year(), chosen.month(), chosen.day()))
            menu.close()
            self.editingFinished.emit()

        calendar.clicked.connect(picked)
        calendar.activated.connect(picked)
        holder = QWidgetAction(menu)
        holder.setDefaultWidget(calendar)
        menu.addAction(holder)
        menu.popup(self.mapToGlobal(self.rect().bottomLeft()))


class DeadlineField(DateField):
    """A year alone means its last day, as on a meter's seal."""

    def __init__(self, day: date | None = None) -> None:
        super().__init__(day, usual=(_SEAL_DAYS, _SEAL_DAYS))
        self.setPlaceholderText("rok albo data")

    def _parse(self, text: str) -> date:
        return parse_typed_date(text) if text.isdigit() and len(text) != 4 else parse_deadline(text)


class PastDateField(DateField):
    """For a day that may be decades ago, such as a contract's."""

    def __init__(self, day: date | None = None) -> None:
        super().__init__(day, usual=(100 * 366, DAYS_AHEAD))

    def _parse(self, text: str) -> date:
        return parse_typed_date(text, parse_past_date)


class CheckField(QCheckBox):
    def __init__(self, text: str, checked: bool = False) -> None:
        super().__init__(literal(text))
        self.setChecked(checked)

    def value(self) -> bool:
        return self.isChecked()


class _DeafToTheWheel:
    """Scrolling a long form must not change the field that passes under the pointer."""

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class CountField(_DeafToTheWheel, QSpinBox):
    def __init__(self, unit: str) -> None:
        super().__init__(maximum=9999, suffix=f" {unit}")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)


class ChoiceField(_DeafToTheWheel, QComboBox, Generic[T]):
    def __init__(self, choices: Iterable[tuple[str, T]] = (), chosen: T | None = None) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(16)
        self.setMaxVisibleItems(20)
        self._values: list[T] = []
        self.offer(choices, chosen)

    def offer(self, choices: Iterable[tuple[str, T]], chosen: T | None = None) -> None:
        """Sends no signal."""
        choices = list(choices)
        self._values = [value for _, value in choices]
        self.blockSignals(True)
        self.clear()
        self.addItems([text for text, _ in choices])
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 30, 900))
        self.choose(chosen)
        self.blockSignals(False)

    def choose(self, chosen: T | None) -> None:
        self.setCurrentIndex(next((at for at, value in enumerate(self._values) if value == chosen), 0))

    def value(self) -> T:
        if not self._values:
            raise Refusal("Nie ma z czego wybrać.", self.objectName())
        return self._values[self.currentIndex()]


class PickField(QLineEdit, Generic[T]):
    """One of very many, found by typing any words of its text."""

    def __init__(self, choices: Iterable[tuple[str, T]], text: str = "", *, hint: str = "") -> None:
        super().__init__(text)
        self._choices = dict(choices)
        self.setPlaceholderText(hint)
        self.setCursorPosition(0)
        completer = QCompleter(list(self._choices), self)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        self.setCompleter(completer)

    def value(self) -> T:
        if self.text() in self._choices:
            return self._choices[self.text()]
        words = fold(self.text()).split()
        found = [text for text in self._choices if words and all(word in fold(text) for word in words)]
        if len(found) != 1:
            cause = "Pasuje więcej niż jedna pozycja." if found else "Nic takiego nie ma na liście."
            raise Refusal(f"{cause} Zacznij pisać i wybierz z podpowiedzi.", self.objectName())
        return self._choices[found[0]]


class RadioField(QWidget, Generic[T]):
    def __init__(self, choices: Sequence[tuple[str, T]], chosen: T | None = None) -> None:
        super().__init__()
        self._values = [value for _, value in choices]
        self.group = QButtonGroup(self)
        buttons = [QRadioButton(literal(text)) for text, _ in choices]
        for index, each in enumerate(buttons):
            self.group.addButton(each, index)
        buttons[next((at for at, value in enumerate(self._values) if value == chosen), 0)].setChecked(True)
        self.setFocusProxy(self.group.checkedButton())
        self.group.buttonToggled.connect(lambda: self.setFocusProxy(self.group.checkedButton()))
        layout = column(*buttons)
        layout.setContentsMargins(0, 4, 0, 4)
        self.setLayout(layout)

    def value(self) -> T:
        return self._values[self.group.checkedId()]


class NumbersField(QLineEdit):
    """Several numbers, with semicolons between them."""

    def __init__(self, numbers: Sequence[Decimal] = (), places: int = 2, *, hint: str = "") -> None:
        super().__init__("; ".join(polish.number(each, 2 if places == 2 else 0) for each in numbers))
        self._places = places
        self.setPlaceholderText(hint)

    def value(self) -> tuple[Decimal, ...]:
        with blaming(self.objectName()):
            texts = filter(str.strip, self.text().split(";"))
            return tuple(checked_number(parse_typed_number(text), self._places) for text in texts)


class SecretField(QLineEdit):
    def __init__(self, hint: str = "") -> None:
        super().__init__()
        self.setEchoMode(QLineEdit.EchoMode.Password)
        self.setPlaceholderText(hint)

    def value(self) -> str:
        return self.text()


class PathField(QLineEdit):
    """Typed, or picked: a file of those `kinds`, or without them a folder."""

    def __init__(self, path: str = "", kinds: str = "") -> None:
        super().__init__(path)
        self._kinds = kinds
        browse = self.addAction(icon("folder-outline"), QLineEdit.ActionPosition.TrailingPosition)
        browse.setText("Wybierz")
        browse.triggered.connect(self._pick)

    def _pick(self) -> None:
        if self._kinds:
            dialogs.choose_file(
                self, self.accessibleName(), self._kinds, lambda path: self.setText(str(path))
            )
        else:
            dialogs.choose_folder(self, self.accessibleName(), lambda path: self.setText(str(path)))

    def optional(self) -> Path | None:
        return Path(text) if (text := self.text().strip().strip('"')) else None

    def value(self) -> Path:
        if (path := self.optional()) is None:
            raise Refusal("Wskaż plik." if self._kinds else "Wskaż folder.", self.objectName())
        return path
