"""Asking why a correction raises an invoice, which decides its VAT month."""

from collections.abc import Sequence
from datetime import date

from PySide6.QtWidgets import QWidget

from zdroj.core.domain.billing.invoice import Invoice
from zdroj.core.domain.billing.tax_days import is_raise
from zdroj.gui.common.fields import DateField, RadioField
from zdroj.gui.common.widgets import STRETCH, column, label, panel, row

_WAYS = [
    ("Faktura była błędna od początku, np. zły odczyt: VAT należy do jej miesiąca", False),
    ("Przyczyna powstała później, np. nowa uchwała: VAT należy do miesiąca przyczyny", True),
]


class Cause:
    def __init__(self) -> None:
        self._fields: tuple[RadioField[bool], DateField] | None = None

    def ask(self, trial: Sequence[Invoice], notice: QWidget) -> list[QWidget]:
        """Nothing where no document raises an invoice. `notice` is what holds for a mistake."""
        self._fields = None
        if not (raises := [each for each in trial if is_raise(each)]):
            return []
        is_later, day = self._fields = RadioField(_WAYS), DateField(raises[0].issue_date)
        day.setAccessibleName("Dzień przyczyny")
        when = panel(row(label("Dzień przyczyny", wrap=False), day, STRETCH))
        when.hide()
        had_notice = not notice.isHidden()

        def follow() -> None:
            when.setVisible(is_later.value())
            notice.setVisible(had_notice and not is_later.value())

        is_later.group.buttonToggled.connect(follow)
        return [panel(column(label("Dlaczego kwota rośnie?", "heading"), is_later, when))]

    def arose_on(self, dry_run: bool) -> date | None:
        """A trial comes before the question."""
        if dry_run or self._fields is None:
            return None
        is_later, day = self._fields
        return day.value() if is_later.value() else None
