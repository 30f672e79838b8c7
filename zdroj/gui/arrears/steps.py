"""The steps of one debtor's case: the menu of them, their forms, and their list."""

from collections.abc import Callable
from functools import partial

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import ZERO
from zdroj.core.domain.office.parties import Customer
from zdroj.core.domain.receivables.collection import LetterKind, Sent
from zdroj.core.domain.receivables.dunning import Batch
from zdroj.core.domain.receivables.steps import DAYS_TO_NEXT, Step, StepKind
from zdroj.core.services.receivables import cases
from zdroj.core.services.receivables.letters import write_letters
from zdroj.gui.arrears import letters
from zdroj.gui.arrears.disconnection import write_notices
from zdroj.gui.arrears.heirs import pass_to_heirs
from zdroj.gui.common.desk import Desk
from zdroj.gui.common.fields import DateField, NumberField, TextField
from zdroj.gui.common.forms import FormDialog
from zdroj.gui.common.lists import ListView
from zdroj.gui.common.widgets import Choice
from zdroj.gui.payments import debt_forms
from zdroj.gui.payments.forms import account_form
from zdroj.gui.payments.items_field import ItemsField

_FILE_NUMBER = "Sygnatura akt"
_FORMS = {
    StepKind.ACKNOWLEDGED: ("Dzień uznania", "Dokument", "Od tego dnia przedawnienie biegnie od nowa."),
    StepKind.SUIT: ("Dzień wniesienia", _FILE_NUMBER, "Dopóki trwa sprawa, przedawnienie nie biegnie."),
    StepKind.JUDGMENT: ("Prawomocny od", _FILE_NUMBER, "Dług zasądzony przedawnia się po sześciu latach."),
    StepKind.BAILIFF: ("Dzień wniosku", _FILE_NUMBER, "Dopóki trwa egzekucja, przedawnienie nie biegnie."),
    StepKind.BAILIFF_ENDED: ("Dzień zakończenia", "Postanowienie", "Przedawnienie zaczyna biec od nowa."),
    StepKind.CUT_OFF: (
        "Dzień odcięcia",
        "Protokół",
        "Tego samego dnia udostępnij zastępczy punkt poboru wody.",
    ),
    StepKind.RECONNECTED: ("Dzień wznowienia", "Protokół", ""),
}
"""The captions of the day and of the reference, and what the step means."""
_LAWYERS_DAYS = 30


def choices(desk: Desk, customer: Customer) -> list[Choice]:
    def step(kind: StepKind) -> Choice:
        return f"{kind.label}…", partial(_take_step, desk, customer, kind)

    is_cut_off = cases.get_case(desk.db, customer.id, desk.today).cut_off
    firms: list[Choice] = [
        ("Rekompensata 40/70/100 euro…", partial(debt_forms.charge_compensation, desk, customer))
    ]
    return [
        ("Zawiadomienia o odcięciu wody…", partial(write_notices, desk, customer)),
        step(StepKind.RECONNECTED if is_cut_off else StepKind.CUT_OFF),
        None,
        ("Przekaż prawnikowi…", partial(_hand_to_lawyer, desk, customer)),
        *(step(kind) for kind in StepKind if kind.is_proceeding),
        step(StepKind.ACKNOWLEDGED),
        None,
        ("Koszty…", partial(debt_forms.add_cost, desk, customer)),
        *(firms if customer.is_business else []),
        ("Odpis aktualizujący…", partial(debt_forms.make_allowance, desk, customer)),
        ("Umorzenie…", partial(debt_forms.write_off, desk, customer)),
        ("Przenieś na spadkobierców…", partial(pass_to_heirs, desk, customer)),
    ]


def _hand_to_lawyer(desk: Desk, customer: Customer) -> None:
    about = "Powstanie zestawienie roszczenia: należności, wyliczenie odsetek i dotychczasowe pisma."
    dialog, _ = account_form(desk, "Przekazanie prawnikowi", customer, about)
    days = dialog.add("days_to_pay", "Zapytaj o sprawę za (dni)", NumberField(_LAWYERS_DAYS, 0))
    dialog.submit(
        "Przygotuj",
        lambda: partial(
            write_letters,
            desk.db,
            Batch(LetterKind.STATEMENT, desk.today, [customer.id], days_to_pay=int(days.value())),
        ),
        partial(letters.print_letters, desk),
    )


def _take_step(desk: Desk, customer: Customer, kind: StepKind) -> None:
    day_caption, reference_caption, meaning = _FORMS[kind]
    dialog, _ = account_form(desk, kind.label, customer, meaning)
    case = cases.get_case(desk.db, customer.id, desk.today)
    on, reference = dialog.add_day("on", day_caption), dialog.add("reference", reference_caption, TextField())
    suits = [each.reference for each in case.steps if each.kind is StepKind.SUIT and case.is_live(each.items)]
    reference.setText(suits[-1] if suits and kind is StepKind.JUDGMENT else "")
    cost = cases.COSTS_OF.get(kind)
    costs = dialog.add("costs", f"{cost.label} (zł)" if cost else "Koszty", NumberField(ZERO, 2))
    deadline = dialog.add("deadline", "Wróć do sprawy", DateField(usual=(0, 800)))
    deadline.setPlaceholderText(f"za {polish.count_days(DAYS_TO_NEXT.get(kind, 0))}")
    dialog.form.reveal(bool(cost), costs)
    dialog.form.reveal(kind in DAYS_TO_NEXT, deadline)
    debts = case.account.open_debts if kind.bears_on_limitation else []
    items = ItemsField(debts, case.offered_for(kind), barred=case.left_out).add_to(dialog)

    def prepare() -> Callable[[], None]:
        if debts and not items.keys():
            raise Refusal("Zaznacz należności, których ten krok dotyczy.", "items")
        step = Step(
            kind, on.value(), tuple(items.keys()), reference.value(), deadline.optional(), customer.id
        )
        return partial(cases.take_step, desk.db, step, costs.value())

    dialog.submit("Zapisz", prepare, lambda _: desk.say(f"Zapisano: {kind.label.lower()}."))


def timeline(desk: Desk) -> ListView[Sent | Step]:
    def reprint(paper: Sent | Step) -> None:
        if isinstance(paper, Sent):
            letters.print_letters(desk, [paper])

    def offered() -> list[Choice]:
        paper = listed.current()
        if isinstance(paper, Step):
            return [
                ("Zmień termin…", partial(_move_deadline, desk, paper)),
                ("Wycofaj…", partial(_withdraw, desk, paper)),
            ]
        if paper is None:
            return [("Najpierw zaznacz wiersz", lambda: None)]
        return [
            ("Drukuj ponownie…", partial(reprint, paper)),
            ("Data doręczenia…", partial(letters.note_delivery, desk, paper)),
            ("Wycofaj…", partial(letters.withdraw_letter, desk, paper)),
        ]

    listed = ListView[Sent | Step](desk, "Pisma i kroki", reprint, empty="Nie wysłano żadnych pism.")
    listed.choices = offered
    return listed


def _move_deadline(desk: Desk, step: Step) -> None:
    dialog = FormDialog(desk, "Termin w sprawie", f"{step.kind.label} z {polish.day(step.on)}")
    deadline = dialog.add("deadline", "Wróć do sprawy", DateField(step.deadline, usual=(0, 800)))
    dialog.submit("Zapisz", lambda: partial(cases.move_deadline, desk.db, step, deadline.value()))


def _withdraw(desk: Desk, step: Step) -> None:
    question = (
        f"Wycofać krok „{step.kind.label}” z {polish.day(step.on)}? Zostanie na liście, ale bez skutków."
    )
    if step.kind in cases.COSTS_OF:
        question += " Naliczone z nim koszty wystornuj osobno, w zakładce Zapisy."
    desk.change_if_sure(question, "Wycofaj", partial(cases.withdraw_step, desk.db, step, desk.today))
