"""Which days the reports are for."""

from collections.abc import Callable

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.periods import Span, period_of, quarter_of
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import ChoiceField
from zdroj.gui.common.forms import FormDialog
from zdroj.gui.common.parts import span_fields


def months_on_offer(desk: Desk) -> list[Span]:
    """The quarter's; those that follow it, in which it is invoiced; and the one that has just ended."""
    first, ended = period_of(quarter_of(desk.period.last).first, 1), period_of(desk.today, 1).shifted(-1)
    return sorted({ended, *(month for at in range(7) if (month := first.shifted(at)).first <= desk.today)})


class PeriodChoice(ChoiceField[Span | None]):
    """It starts from the quarter in hand, and returns to it whenever that changes."""

    def __init__(self, desk: Desk, changed: Callable[[], object]) -> None:
        super().__init__()
        self.setAccessibleName("Za okres")
        self.setMinimumContentsLength(18)
        self._desk, self._changed = desk, changed
        self.days = self._in_hand = quarter_of(desk.period.last)
        self.activated.connect(self._chosen)

    def refresh(self) -> None:
        if (quarter := quarter_of(self._desk.period.last)) != self._in_hand:
            self.days = self._in_hand = quarter
        months = months_on_offer(self._desk)
        years = [period_of(each.first, 12) for each in (quarter, *months)]
        offered = dict.fromkeys([quarter, *months, *years, self.days])
        self.offer([*((polish.period(each), each) for each in offered), ("Inne daty…", None)], self.days)

    def _chosen(self) -> None:
        if days := self.value():
            self._take(days)
            return
        self.choose(self.days)
        dialog = FormDialog(self._desk, "Raport za dowolne dni")
        typed = span_fields(dialog.form, self.days)
        dialog.apply("Pokaż", lambda: self._take(typed()))

    def _take(self, days: Span) -> None:
        self.days = days
        self._changed()
