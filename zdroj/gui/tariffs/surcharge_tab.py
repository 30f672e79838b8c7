"""The editor's page of surcharges for industrial sewage."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QWidget

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.text import checked_text
from zdroj.core.domain.tariffs.surcharge import (
    PLACES,
    Combine,
    CountsFrom,
    Indicator,
    Rule,
    RuleKind,
    Surcharge,
    Unannounced,
    yearly_rates,
)
from zdroj.core.exchange.tariffs.surcharge_table import MOST_EXTRA_PERCENT
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import CheckField, ChoiceField, NumberField, NumbersField, TextField
from zdroj.gui.common.forms import FormDialog
from zdroj.gui.common.lists import ListView
from zdroj.gui.common.widgets import STRETCH, button, column, row
from zdroj.reports.tariffs.price_list import RATE_UNITS, RULE_NAMES, surcharge_table

_COMBINES = [("sumuje się z innymi", Combine.SUM), ("liczy się tylko najwyższa", Combine.HIGHEST)]
_COUNTS_FROM = [
    ("dnia pobrania próbki", CountsFrom.SAMPLE_DAY),
    ("stanu wodomierza w dniu pobrania próbki", CountsFrom.READING),
]
_UNANNOUNCED = [
    ("liczy się jak kontrola", Unannounced.COUNTS),
    ("liczy się od następnego odczytu", Unannounced.NEXT_READING),
    ("nie obniża opłaty", Unannounced.IGNORED),
]


class SurchargeTab(QWidget):
    def __init__(self, desk: Desk, years: Callable[[], int]) -> None:
        super().__init__()
        self._desk, self._years, self.surcharge = desk, years, Surcharge()
        empty = "Ta taryfa nie ma opłat za ścieki przemysłowe. Jeśli Twoja je ma, dodaj wskaźniki."
        self._list = listed = ListView[Indicator](desk, "Wskaźniki", self._edit, empty=empty)
        actions = row(
            button("Dodaj wskaźnik…", partial(self._edit, Indicator("", "", None))),
            button("Zmień…", listed.on_current(self._edit)),
            button("Usuń", listed.on_current(lambda each: self.put(self.surcharge.without(each.code)))),
            button("Początek i koniec opłaty…", self._edit_terms),
            STRETCH,
            listed.filter_box(),
        )
        self.setLayout(column(actions, listed, grow=listed))

    def put(self, surcharge: Surcharge) -> None:
        self.surcharge = surcharge
        self._list.put(surcharge_table(surcharge), surcharge.indicators)

    def _edit(self, old: Indicator) -> None:
        rule = self.surcharge.rule_of(old.code) or Rule(RuleKind.BANDS, ())
        dialog = FormDialog(self._desk, "Wskaźnik", "Kilka liczb w jednym polu oddziel średnikami.", 760)
        code = dialog.add("code", "Symbol", TextField(old.code, hint="np. ChZT"))
        name = dialog.add("name", "Nazwa", TextField(old.name))
        unit = dialog.add("unit", "Jednostka", TextField(old.unit))
        limit = dialog.add("limit", "Najwyższa dopuszczalna wartość", NumberField(old.limit, PLACES))
        kind = dialog.add("kind", "Opłata", ChoiceField([(t, k) for k, t in RULE_NAMES.items()], rule.kind))
        lower = dialog.add("lower_limit", "Najniższa (np. dla pH)", NumberField(old.lower_limit, PLACES))
        tops = dialog.add(
            "tops", "Górne granice przedziałów", NumbersField(old.tops, PLACES, hint="1500; 3000")
        )
        open_tops = NumbersField(old.open_tops, PLACES, hint="gdy taryfa mówi „mniej niż”")
        dialog.add("open_tops", "Granice należące już do wyższego", open_tops)
        rates = [
            dialog.add(
                "rates" if year == 0 else f"rates{year}",
                f"Stawki netto, rok {year + 1}",
                NumbersField(next(iter(rule.rates[year:]), ()), hint="jak rok wcześniej" if year else ""),
            )
            for year in range(self._years())
        ]
        units = [(text, each) for each, text in RATE_UNITS.items()]
        rate_unit = dialog.add("rate_unit", "Stawki oznaczają", ChoiceField(units, rule.rate_unit))
        ratio = CheckField(f"Powyżej ostatniej granicy: {RULE_NAMES[RuleKind.RATIO]}", rule.then_ratio)
        dialog.add("then_ratio", "", ratio)
        combine = dialog.add("combine", "Przy kilku przekroczeniach", ChoiceField(_COMBINES, rule.combine))
        fellows = [each.code for each in rule.indicators if each.code != old.code]
        for_all = CheckField(f"Te same stawki dla: {polish.some_of(fellows, 4)}", bool(fellows))
        dialog.form.reveal(bool(fellows), dialog.add("for_all", "", for_all))

        def adapt() -> None:
            banded = kind.value() in (RuleKind.BANDS, RuleKind.EXCESS)
            dialog.form.reveal(banded, tops, open_tops, rate_unit, ratio)
            dialog.form.reveal(banded or kind.value() is RuleKind.LOAD, *rates)
            dialog.form.reveal(kind.value() in (RuleKind.EXCESS, RuleKind.ASK), lower)

        def keep() -> None:
            symbol, banded = checked_text(code.value(), "code", 30), not tops.isHidden()
            indicator = Indicator(
                symbol,
                checked_text(name.value() or symbol, "name", 120),
                limit.value(),
                checked_text(unit.value(), "unit", 12, required=False),
                None if lower.isHidden() else lower.optional(),
                *((tops.value(), open_tops.value()) if banded else ((), ())),
            )
            rows = yearly_rates([field.value() for field in rates if not field.isHidden()])
            new = Rule(kind.value(), (indicator,), rows, combine=combine.value())
            new = replace(new, rate_unit=rate_unit.value(), then_ratio=ratio.value()) if banded else new
            self.put(self.surcharge.with_rule(new, old.code, for_all=for_all.value()))

        adapt()
        kind.currentIndexChanged.connect(adapt)
        dialog.apply("Gotowe", keep)

    def _edit_terms(self) -> None:
        old, dialog = self.surcharge, FormDialog(self._desk, "Początek i koniec opłaty", width=700)
        counts = dialog.add("counts", "Wynik liczy się od", ChoiceField(_COUNTS_FROM, old.counts_from))
        unannounced = ChoiceField(_UNANNOUNCED, old.unannounced_retest)
        dialog.add("unannounced", "Niezapowiedziane badanie odbiorcy", unannounced)
        from_notice = CheckField("Poprawa liczy się od dnia jej zgłoszenia", old.improvement_from_notice)
        dialog.add("from_notice", "", from_notice)
        extra = NumberField(old.unfounded_notice_percent, 0)
        dialog.add("extra", "Podwyżka za bezzasadne zgłoszenie (%)", extra)

        def keep() -> None:
            if extra.value() > MOST_EXTRA_PERCENT:
                raise Refusal(f"Podwyżka może wynosić najwyżej {MOST_EXTRA_PERCENT}%.", "extra")
            self.put(
                Surcharge(
                    old.rules, counts.value(), unannounced.value(), from_notice.value(), int(extra.value())
                )
            )

        dialog.apply("Gotowe", keep)
