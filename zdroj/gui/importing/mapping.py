"""Beside an import's preview: what each column and code of the file means."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from zdroj.core.services.importing.imports import IGNORED, Choices, Header, Layout, Question
from zdroj.gui.common.fields import ChoiceField, TextField
from zdroj.gui.common.forms import Form
from zdroj.gui.common.widgets import Action, button, column, scrolling

T = TypeVar("T")
_CAPTION = 24


class MappingPanel(QWidget):
    changed = Signal()

    def __init__(self, layout: Layout, apply: Action) -> None:
        super().__init__()
        self._layout, self._chosen = layout, Choices()
        self._headers: list[tuple[Header, ChoiceField[str]]] = []
        self._answers: list[tuple[Question, ChoiceField[str | None]]] = []
        self._values: dict[str, TextField] = {}
        self._added: tuple[ChoiceField[str], TextField] | None = None
        self._area = scrolling(QWidget())
        self.apply_button = button("Zastosuj", apply)
        box = column(self._area, self.apply_button, grow=self._area)
        box.setContentsMargins(0, 0, 0, 0)
        self.setLayout(box)
        self.setFixedWidth(460)

    def take_choices(self) -> Choices:
        """All answers so far, with those now in the fields."""
        columns, codes, values = (
            dict(self._chosen.columns),
            dict(self._chosen.codes),
            dict(self._chosen.values),
        )
        if self.isVisible():
            # A guess that she left alone stays a guess, and gives way to a better header.
            columns |= {h.text: field.value() for h, field in self._headers if field.value() != h.column}
            values |= {title: field.value() for title, field in self._values.items()}
            for question, field in self._answers:
                if not question.code:
                    values[question.column] = field.value() or ""
                elif (answer := field.value()) is not None:
                    codes[question.column, question.code] = answer
            if self._added and self._added[0].value():
                values[self._added[0].value()] = self._added[1].value()
        values = {title: value for title, value in values.items() if value}
        self._chosen = replace(self._chosen, columns=columns, codes=codes, values=values)
        return self._chosen

    def put(self, headers: Sequence[Header], questions: Sequence[Question]) -> None:
        form = Form()
        self._add_questions(form, questions)
        self._add_headers(form, headers)
        self._add_values(form, headers, questions)
        position = 0 if any(each.is_open for each in questions) else self._area.verticalScrollBar().value()
        self._area.setWidget(form)
        self._area.verticalScrollBar().setValue(position)

    def _add_questions(self, form: Form, questions: Sequence[Question]) -> None:
        self._answers = []
        if questions:
            form.text("Co to znaczy?", "heading")
        for each in questions:
            caption = f"{each.column}: {each.code[:12]}" if each.code else f"{each.column} dla wszystkich"
            options: list[tuple[str, str | None]] = [*each.options]
            if each.answer and each.is_open:
                options.insert(0, (each.answer, each.answer))
            if each.answer is None or not each.code:
                options.insert(0, ("(wybierz)", None))
            self._answers.append((each, self._choice(form, caption, options, each.answer)))

    def _add_headers(self, form: Form, headers: Sequence[Header]) -> None:
        form.text("Kolumny pliku", "heading")
        titles = [("(pomiń)", IGNORED), *((each.title, each.title) for each in self._layout.columns)]
        self._headers = [
            (header, self._choice(form, header.text[:_CAPTION], titles, header.column))
            for header in headers
            if header.text
        ]

    def _add_values(self, form: Form, headers: Sequence[Header], questions: Sequence[Question]) -> None:
        form.text("Jedna wartość dla kolumny, której nie ma w pliku", "heading")
        asked = {each.column for each in questions if not each.code}
        given = {title: value for title, value in self._chosen.values.items() if title not in asked}
        self._values = {title: self._text(form, title, value) for title, value in given.items()}
        taken = {*given, *asked, *(header.column for header in headers)}
        absent = [(each.title, each.title) for each in self._layout.columns if each.title not in taken]
        self._added = (
            self._choice(form, "Brakująca kolumna", [("(żadna)", IGNORED), *absent], IGNORED),
            self._text(form, "Jej wartość", ""),
        )
        title, value = self._added
        value.setEnabled(False)
        title.currentIndexChanged.connect(lambda: value.setEnabled(bool(title.value())))

    def _choice(
        self, form: Form, caption: str, options: Sequence[tuple[str, T]], chosen: T | None
    ) -> ChoiceField[T]:
        field = form.add(caption, caption, ChoiceField(options, chosen))
        field.currentIndexChanged.connect(self.changed)
        return field

    def _text(self, form: Form, caption: str, text: str) -> TextField:
        field = form.add(caption, caption, TextField(text))
        field.textEdited.connect(self.changed)
        return field
