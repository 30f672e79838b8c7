"""When the water may be cut off for debt (art. 8 of the water supply act).

Two full periods that follow the day on which a reminder was received must be unpaid. The customer, the
wójt and the sanitary inspector must each be told 20 days ahead, and where a substitute tap will be.
"""

from collections.abc import Mapping
from datetime import date

from zdroj.core.domain.common import polish
from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.periods import DAY, Span
from zdroj.core.domain.receivables.cases import Case
from zdroj.core.domain.receivables.collection import NOTICE_DAYS, LetterKind, Notified, are_two_periods
from zdroj.core.domain.receivables.items import Debt


def reminder_received(case: Case) -> date:
    """The first one about anything that is still late."""
    letters = case.live_letters(LetterKind.REMINDER, LetterKind.DEMAND)
    if not (days := [each.delivered_on for each in letters if each.delivered_on]):
        raise Refusal(
            "Najpierw odbiorca musi otrzymać upomnienie. Wyślij przypomnienie albo wezwanie "
            "i wpisz datę jego doręczenia."
        )
    return min(days)


def grounds(case: Case, periods: Mapping[int, Span]) -> list[Debt]:
    """The invoices that allow it. `periods` has the period of each invoice of a run, by id."""
    received = reminder_received(case)
    unpaid = [(periods[d.entry.id], d) for d in case.late if d.invoice_id in periods]
    later = [(period, debt) for period, debt in unpaid if period.first > received]
    if not are_two_periods([period for period, _ in later]):
        raise Refusal(
            "Wodę można odciąć dopiero wtedy, gdy minie termin faktur za dwa pełne okresy, które zaczęły się "
            f"po otrzymaniu upomnienia ({polish.day(received)}). "
            f"Na razie {'jest jeden taki okres' if later else 'nie ma żadnego takiego okresu'}."
        )
    return [debt for _, debt in later]


def check_planned_day(planned: date, today: date) -> None:
    if planned < (earliest := today + NOTICE_DAYS * DAY):
        raise Refusal(
            f"Zawiadamia się co najmniej {NOTICE_DAYS} dni wcześniej, więc nie przed {polish.day(earliest)}.",
            "planned",
        )


def check_cutting_off(case: Case, periods: Mapping[int, Span]) -> None:
    """On the case's day."""
    if step := case.cut_off:
        raise Refusal(f"Woda jest odcięta od {polish.day(step.on)}.")
    grounds(case, periods)
    told = {each.claim.cut_off.notified for each in case.notices if each.claim.cut_off and each.delivered_on}
    if missing := [each.label for each in Notified if each not in told]:
        raise Refusal(
            f"Brakuje doręczonego zawiadomienia. Musi je jeszcze otrzymać: {polish.some_of(missing)}"
        )
    if (earliest := case.earliest_cut_off) and case.day < earliest:
        raise Refusal(
            f"Wodę można odciąć najwcześniej {polish.day(earliest)}: w dniu podanym w zawiadomieniach "
            f"i {NOTICE_DAYS} dni po doręczeniu ostatniego z nich.",
            "on",
        )
