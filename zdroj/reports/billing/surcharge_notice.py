"""The notice that tells a customer of a lab result and its cost."""

from datetime import date
from decimal import Decimal

from zdroj.core.domain.billing.exceedance import Stage
from zdroj.core.domain.common import polish
from zdroj.core.domain.office.parties import Customer
from zdroj.core.domain.register.points import Place
from zdroj.core.domain.tariffs.surcharge_charges import per_m3
from zdroj.core.services.office.office import Office
from zdroj.reports.common.letter import Letter


def rate_of(stage: Stage) -> Decimal:
    """Per m³, not rounded."""
    return per_m3(stage.charges) * (100 + stage.extra_percent) / 100


def working(stage: Stage) -> list[str]:
    sentences = [charge.text for charge in stage.charges] or ["Wszystkie wyniki mieszczą się w normie."]
    if stage.extra_percent:
        sentences.append(
            f"Zgłoszona poprawa się nie potwierdziła, więc opłata rośnie o {stage.extra_percent}%."
        )
    since = stage.span and polish.day(stage.span.first)
    if not since:
        sentences.append("Według taryfy ten wynik na razie nie zmienia opłaty.")
    elif stage.charges:
        rate = polish.number(rate_of(stage), 2)
        sentences.append(f"Od {since} opłata wynosi {rate}{polish.NBSP}zł netto za każdy m³ ścieków.")
    else:
        sentences.append(f"Od {since} opłaty się nie nalicza.")
    return sentences


def surcharge_notice(office: Office, customer: Customer, place: Place, stage: Stage, today: date) -> Letter:
    sample = stage.sample
    reference = f" ({sample.reference})" if sample.reference else ""
    body = [
        f"Zawiadamiamy o wyniku badania ścieków z punktu {place.number}, {place.full_address}. "
        f"Próbkę pobrano {polish.day(sample.on)}{reference}.",
        *working(stage),
    ]
    if stage.charges:
        body.append(
            "Opłatę, powiększoną o VAT, doliczymy do faktur za ścieki. Nalicza się ją według stawek taryfy "
            "z każdego dnia, dopóki kolejne badanie nie wykaże zmiany. O ponowne badanie można wystąpić "
            "na piśmie."
        )
    title = f"Zawiadomienie o {'przekroczeniu' if stage.charges else 'wyniku badania ścieków'}"
    return Letter(title, today, office.operator, customer, body, office.is_demo)
