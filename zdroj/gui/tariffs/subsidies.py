"""The council's subsidies, and the gmina's statement."""

from collections.abc import Callable, Sequence
from functools import partial

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.periods import Span, period_of
from zdroj.core.domain.tariffs.tariff import GROUPED, Subsidy
from zdroj.core.services.billing import subsidies
from zdroj.core.services.billing.corrections import Request
from zdroj.core.services.billing.runs import Issued
from zdroj.core.services.tariffs.tariffs import get_tariffs
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import CheckField, NumberField, TextField
from zdroj.gui.common.forms import FormDialog
from zdroj.gui.common.list_tab import ListTab
from zdroj.gui.common.operations import progress
from zdroj.gui.common.parts import group_choices, span_fields
from zdroj.gui.common.widgets import button, menu_button
from zdroj.gui.documents.reports import show_report
from zdroj.gui.invoices.review import save_with_corrections
from zdroj.gui.tariffs import subsidy_receipts
from zdroj.reports.billing.subsidies import subsidy_report
from zdroj.reports.common.table import Column, Kind, Table

_COLUMNS = (
    Column("Usługa"),
    Column("Grupa"),
    Column("Od", Kind.DATE),
    Column("Do", Kind.DATE),
    Column("Netto do m³", Kind.AMOUNT),
    Column("Podstawa", width=36),
)
_REASON = "Zmiana dopłaty gminy"


class SubsidiesTab(ListTab[Subsidy | None]):
    def __init__(self, desk: Desk) -> None:
        about = "Dopłaty uchwalone przez radę gminy. Odbiorca płaci cenę z taryfy pomniejszoną o dopłatę."
        statement = button("Zestawienie dla gminy…", self._statement)
        received = menu_button("Wpływy dopłat", partial(subsidy_receipts.choices, desk))
        super().__init__(desk, about, None, self._edit, self._remove, received, statement)

    def refresh(self) -> None:
        known = get_tariffs(self.desk.db).subsidies
        rows = [(s.service.label, s.code, s.span.first, s.span.last, s.per_m3, s.basis) for s in known]
        self.listed.put(Table("Dopłaty", _COLUMNS, rows), known)

    def _edit(self, old: Subsidy | None) -> None:
        desk, about = self.desk, "Faktury za dni już rozliczone dostaną korekty."
        dialog = FormDialog(desk, "Dopłata gminy", about, 760)
        per_m3 = dialog.add("per_m3", "Dopłata netto do m³", NumberField(old.per_m3 if old else None, 2))
        span = span_fields(dialog.form, old.span if old else None)
        basis = dialog.add("basis", "Uchwała", TextField(old.basis if old else "", hint="nieobowiązkowe"))
        dialog.form.text("Dla grup", "heading")
        tariffs, boxes = get_tariffs(desk.db), {}
        for service in GROUPED:
            for text, code in group_choices(g for g in tariffs.groups(service).values() if not g.deduction):
                if old is None or (old.service, old.code) == (service, code):
                    box = CheckField(f"{service.label} {text}", old is not None)
                    boxes[service, code] = dialog.add(f"{service}:{code}", "", box)

        def change(request: Request) -> Callable[[], Sequence[Issued]]:
            if not (
                new := [
                    Subsidy(service=s, code=code, span=span(), per_m3=per_m3.value(), basis=basis.value())
                    for (s, code), box in boxes.items()
                    if box.value()
                ]
            ):
                raise Refusal("Zaznacz co najmniej jedną grupę.")
            return partial(
                subsidies.change_subsidies, desk.db, new, request, instead_of=old, progress=progress
            )

        save_with_corrections(dialog, _REASON, change)

    def _remove(self, old: Subsidy | None) -> None:
        if old:
            about = f"Dopłata dla grupy {old.code} za dni {polish.days(old.span)} zostanie usunięta."
            work = partial(subsidies.change_subsidies, self.desk.db, [], instead_of=old, progress=progress)
            dialog = FormDialog(self.desk, "Usunięcie dopłaty", about)
            save_with_corrections(dialog, _REASON, lambda request: partial(work, request), "Usuń")

    def _statement(self) -> None:
        desk = self.desk
        dialog = FormDialog(desk, "Zestawienie dopłat", "Obejmie faktury i korekty wystawione w tych dniach.")
        span: Callable[[], Span] = span_fields(dialog.form, period_of(desk.today, desk.period.months))
        dialog.submit(
            "Pokaż",
            lambda: partial(subsidies.statement, desk.db, span()),
            lambda statement: show_report(desk, subsidy_report(statement)),
        )
