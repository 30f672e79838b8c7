"""Asking why a correction raises an invoice, which decides its VAT month."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from PySide6.QtWidgets import QWidget

from zdroj.core.domain.billing.invoice import Invoice
from zdroj.core.domain.billing.tax_days import earlier_months_notice, is_raise
from zdroj.core.domain.common import polish
from zdroj.core.domain.common.periods import Span
from zdroj.gui.common.fields import DateField, RadioField
from zdroj.gui.common.widgets import Notice, column, label, panel, row

_WAYS = [
    ("Faktura była błędna od początku, np. zły odczyt: VAT należy do jej miesiąca", False),
    ("Przyczyna powstała później, np. nowa uchwała: VAT należy do miesiąca przyczyny", True),
]


class Cause:
    def __init__(self) -> None:
        self._fields: tuple[RadioField[bool], DateField] | None = None
        self._allowed, self._error = Span(date.min, date.max), label(role="error")

    def ask(self, trial: Sequence[Invoice], notice: Notice) -> list[QWidget]:
        """Nothing where no document raises an invoice. `notice` follows the answer."""
        self._fields = None
        if not (raises := [each for each in trial if is_raise(each)]):
            return []
        first = min(each.correction.original_date for each in raises if each.correction)
        self._allowed, self._error = Span(first, raises[0].issue_date), label(role="error")
        is_later, day = self._fields = RadioField(_WAYS), DateField(self._allowed.last)
        day.setAccessibleName("Dzień przyczyny")
        when = panel(row(label("Dzień przyczyny", wrap=False), day, self._error, grow=self._error))
        when.hide()

        def follow() -> None:
            when.setVisible(is_later.value())
            later = [replace(raises[0], taxed_on=day.understood())]
            notice.say(earlier_months_notice(later if is_later.value() else list(trial)), "warning")

        is_later.group.buttonToggled.connect(follow)
        day.textChanged.connect(follow)
        return [panel(column(label("Dlaczego kwota rośnie?", "heading"), is_later, when))]

    def is_answered(self) -> bool:
        """If not, it says why."""
        if self._fields is None or not self._fields[0].value():
            return True
        if (day := self._fields[1].understood()) and day in self._allowed:
            return True
        self._error.setText(f"Wpisz dzień od wystawienia faktury do korekty: {polish.days(self._allowed)}.")
        self._fields[1].setFocus()
        return False

    def arose_on(self, dry_run: bool) -> date | None:
        """A trial comes before the question."""
        if dry_run or self._fields is None:
            return None
        is_later, day = self._fields
        return day.value() if is_later.value() else None
