"""The preview of any import: what would go in, or every fault, and what the file leaves open."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Generic, TypeVar

from PySide6.QtWidgets import QDialog

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.services.importing.imports import (
    Choices,
    DateOrder,
    DecimalMark,
    FaultySheet,
    Header,
    Imported,
    Layout,
    Question,
    UnclearColumns,
    left_out_text,
)
from zdroj.gui.common import dialogs, operations
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import CheckField, ChoiceField
from zdroj.gui.common.lists import ListView
from zdroj.gui.common.theme import colours
from zdroj.gui.common.widgets import STRETCH, Action, Notice, button, column, label, panel, row, tabs
from zdroj.gui.importing.differences import DifferencesPanel
from zdroj.gui.importing.mapping import MappingPanel
from zdroj.gui.settings.routes import offer_months
from zdroj.reports.common.table import Column, Kind, Row, Table

R = TypeVar("R")

_FAULT_COLUMNS = (Column("Wiersz", width=8), Column("Kolumna", width=16), Column("Co jest nie tak", width=90))
_DECIMALS = [
    ("Jak czytać liczby takie jak 1,234?", None),
    ("Przecinek oddziela ułamek (1,5 to półtora)", DecimalMark.COMMA),
    ("Kropka oddziela ułamek (1.5 to półtora)", DecimalMark.POINT),
]
_DATES = [
    ("Jak czytać daty takie jak 01/10/2026?", None),
    ("Najpierw dzień (1 października)", DateOrder.DAY_FIRST),
    ("Najpierw miesiąc (10 stycznia)", DateOrder.MONTH_FIRST),
]


@dataclass(frozen=True, slots=True)
class Importer(Generic[R]):
    title: str
    layout: Layout
    run: Callable[[Path, Choices, bool], Imported[R]]
    """Its last argument is `dry_run`."""
    columns: Sequence[Column]
    cells: Callable[[R], Row]
    skipped: str = "puste"
    mismatch: str = ""
    """What the clerk may agree to where the file and the register disagree."""
    update: Callable[[Path, Choices, Collection[tuple[str, ...]]], Imported[R]] | None = None
    """Like `run`, and applies the differences with those keys."""
    summary: Callable[[list[R]], str] = lambda _: ""
    """Of the new records: figures to check against the other program's."""
    then: Action = lambda: None


def _beginning(headers: Sequence[Header]) -> Table:
    """The file's first rows, as they stand in it."""
    numbers = sorted({number for header in headers for number in header.sample})
    rows: list[Row] = [
        [number, *(each.sample.get(number, "")[:60] for each in headers)] for number in numbers
    ]
    columns = [Column("Wiersz", Kind.NUMBER, 4), *(Column(header.text[:40]) for header in headers)]
    return Table("Początek pliku", columns, rows)


class ImportDialog(QDialog, Generic[R]):
    def __init__(self, desk: Desk, importer: Importer[R], path: Path) -> None:
        super().__init__(dialogs.front(desk.window))
        self.setWindowTitle(importer.title)
        self._desk, self._importer, self._path = desk, importer, path
        self._mapping = MappingPanel(importer.layout, self._preview)
        self._mapping.changed.connect(self._await_applying)
        self._file = ListView[None](desk, "Początek pliku", empty="")
        self._mapping.hide()
        self._file.hide()
        self._choices = Choices()
        self._headers: Sequence[Header] = ()
        self._verdict, self._unknown = Notice(), Notice()
        self._left_out = label(role="muted")
        self._list = ListView[None](desk, "Podgląd arkusza", empty="")
        self._file.cuts_text = self._list.cuts_text = False
        self._decimal, self._dates = ChoiceField(_DECIMALS), ChoiceField(_DATES)
        for question in (self._decimal, self._dates):
            question.setAccessibleName(question.itemText(0))
            question.hide()
            question.currentIndexChanged.connect(self._preview)
        self._go = button("Wczytaj", self._import, primary=True)
        self._map = button("Kolumny…", self._ask_for_columns)
        self._again = button("Sprawdź plik ponownie", self._preview)
        self._mismatch = CheckField(importer.mismatch)
        self._mismatch.hide()
        self._mismatch.toggled.connect(self._preview)
        self._differences, self._found = DifferencesPanel(desk), Imported[R]([])
        self._differences.toggled.connect(self._offer_import)
        self._pages = tabs({"Wiersze pliku": self._list, "Różnice": self._differences})
        self._pages.tabBar().hide()
        lists = column(self._file, self._pages)
        body = row(self._mapping, lists, grow=lists)
        self.setLayout(
            column(
                label(f"{importer.title}: {path.name}", "title"),
                self._verdict,
                self._unknown,
                self._left_out,
                panel(row(self._decimal, self._dates, self._mismatch)),
                body,
                row(
                    self._map,
                    self._again,
                    self._list.export_button(),
                    STRETCH,
                    self._go,
                    button("Anuluj", self.reject),
                ),
                grow=body,
            )
        )
        self._go.setDefault(True)
        dialogs.fit(self, 1180, 660)
        dialogs.show(self)
        self._preview()

    def _run(self, dry_run: bool, done: Callable[[Imported[R]], object]) -> None:
        work = partial(self._importer.run, self._path, self._choices, dry_run)
        if self._importer.update and not dry_run:
            work = partial(self._importer.update, self._path, self._choices, self._differences.ticked)
        self._go.setEnabled(False)
        self.setEnabled(False)
        operations.run(self, self._importer.title, work, done, self._refused, partial(self.setEnabled, True))

    def _preview(self) -> None:
        self._choices = replace(
            self._mapping.take_choices(),
            decimal=self._decimal.value(),
            dates=self._dates.value(),
            despite_mismatch=self._mismatch.value(),
        )
        self._run(True, self._show)

    def _import(self) -> None:
        self._run(False, self._imported)

    def _show(self, found: Imported[R]) -> None:
        self._know(found.headers, found.questions)
        columns = (Column("Wiersz", Kind.NUMBER, 7), *self._importer.columns, Column("Uwagi", width=24))
        rows = [(each.row, *self._importer.cells(each.record), each.note) for each in found.outcomes]
        odd = [each.is_new and bool(each.note) for each in found.outcomes]
        if any(odd):  # in sight, however wide the table is
            columns = (columns[0], columns[-1], *columns[1:-1])
            rows = [(each[0], each[-1], *each[1:-1]) for each in rows]
        self._list.rows.ground = lambda number: colours().warning_ground if odd[number] else ""
        self._list.put(Table("Podgląd arkusza", columns, rows))
        self._put_differences(found)
        new = [each.record for each in found.outcomes if each.is_new]
        text = (
            f"Do wczytania: {polish.count_rows(found.imported)}. {self._importer.summary(new)}".strip()
            if found.imported
            else f"W pliku nie ma {'nowych wierszy' if found.differences else 'nic nowego'}."
        )
        if found.skipped:
            text += (
                f" Pominięte ({self._importer.skipped} albo już wczytane): {polish.number(found.skipped)}."
            )
        if any(odd):
            text += f" Do sprawdzenia, na żółto: {polish.number(sum(odd))}."
        if found.differences:
            text += f" Różnice wobec kartoteki: {polish.number(len(found.differences))}."
            text += " Zaznacz te, które mają być przyjęte z pliku."
        is_fine = found.imported and not (found.warnings or found.differences)
        self._verdict.say(" ".join([text, *found.warnings]), "good" if is_fine else "warning")
        self._offer_import()
        # A second Enter after "Zastosuj" must not import a preview that she hasn't seen.
        next_step = self._go if self._mapping.isHidden() else self._mapping.apply_button
        next_step.setDefault(True)
        next_step.setFocus()

    def _put_differences(self, found: Imported[R]) -> None:
        self._found = found
        self._differences.put(found.differences)
        self._pages.tabBar().setVisible(bool(found.differences))
        if found.differences:  # they need the whole width
            self._put_mapping_away()
        self._pages.setCurrentIndex(int(bool(found.differences) and not found.imported))

    def _offer_import(self) -> None:
        self._go.setEnabled(
            bool(self._found.imported or (self._found.differences and self._differences.ticked))
        )

    def _know(self, headers: Sequence[Header], questions: Sequence[Question] = ()) -> None:
        shown = [header for header in headers if header.caption]
        self._map.setEnabled(bool(shown))
        self._mapping.put(shown, questions)
        self._file.put(_beginning(shown))
        self._headers = headers
        self._name_left_out()
        if questions:
            self._ask_for_columns()

    def _name_left_out(self) -> None:
        unknown = ", ".join(header.caption for header in self._headers if header.column is None)
        text = f"Tych kolumn program nie zna i je pominie: {unknown}." if unknown else ""
        remedy = ("Wskaż ich znaczenie…", self._ask_for_columns) if self._mapping.isHidden() else None
        self._unknown.say(text, "warning", remedy)
        self._left_out.setText(left_out_text(self._headers))
        self._left_out.setVisible(bool(self._left_out.text()))

    def _refused(self, refusal: Refusal) -> None:
        faults = refusal.faults if isinstance(refusal, FaultySheet) else []
        headers = refusal.headers if isinstance(refusal, FaultySheet | UnclearColumns) else ()
        self._know(headers, refusal.questions if isinstance(refusal, FaultySheet) else ())
        self._found = Imported[R]([])
        self._pages.tabBar().hide()
        self._pages.setCurrentIndex(0)
        self._list.rows.ground = lambda _: ""
        self._list.put(
            Table("Błędy w arkuszu", _FAULT_COLUMNS, [(f.where, f.column, f.cause) for f in faults])
        )
        doubts = {fault.doubt for fault in faults}
        for question, doubt in ((self._decimal, "decimal"), (self._dates, "dates")):
            question.setVisible(doubt in doubts or question.value() is not None)
        self._mismatch.setVisible("mismatch" in doubts or self._mismatch.value())
        if doubts == {"mismatch"}:
            self._verdict.say("Niczego nie wczytano. Popraw plik albo zaznacz pole poniżej.", "refusal")
        elif doubts == {"code"}:
            self._verdict.say("Odpowiedz na pytania po lewej stronie i naciśnij „Zastosuj”.", "warning")
        elif isinstance(refusal, FaultySheet):
            advice = (
                "Odpowiedz na pytania poniżej."
                if doubts - {None}
                else "Popraw plik, zapisz go i sprawdź ponownie."
            )
            self._verdict.say(f"{refusal.summary} {advice}", "refusal")
        elif isinstance(refusal, UnclearColumns):
            advice = (
                "Po lewej wskaż znaczenie kolumn albo, na samym dole, podaj jedną wartość dla brakującej."
            )
            self._verdict.say(f"{refusal} {advice}", "refusal")
        else:
            self._verdict.say(str(refusal), "refusal")
        if isinstance(refusal, UnclearColumns):
            self._ask_for_columns()

    def _ask_for_columns(self) -> None:
        self._mapping.show()
        self._file.show()
        self._map.hide()
        self._name_left_out()

    def _put_mapping_away(self) -> None:
        self._mapping.hide()
        self._file.hide()
        self._map.show()
        self._name_left_out()

    def _await_applying(self) -> None:
        """What goes in must be what the preview shows."""
        self._found = Imported[R]([])
        self._go.setEnabled(False)
        self._mapping.apply_button.setDefault(True)
        self._verdict.say("Gdy skończysz zmiany, naciśnij „Zastosuj”.", "warning")

    def _imported(self, result: Imported[R]) -> None:
        self.accept()
        self._desk.announce()
        self._desk.periods_changed.emit()
        updated = f" Poprawiono według niego {polish.count_rows(result.updated)}." if result.updated else ""
        self._desk.say(f"Wczytano {polish.count_rows(result.imported)} z pliku {self._path.name}.{updated}")
        self._importer.then()
        if result.read_months:
            offer_months(self._desk, result.read_months)

    def reject(self) -> None:
        if self.isEnabled():
            super().reject()
