"""The invented gmina of examples/moving-in, and short ways to write sheets."""

from dataclasses import replace
from decimal import Decimal

from tests.support.gmina import EXAMPLES, Gmina, day, round_tariff
from zdroj.core.domain.tariffs.tariff import Service
from zdroj.core.services.importing.import_register import import_register
from zdroj.core.services.importing.imports import Choices
from zdroj.core.services.tariffs.norms import all_norms

OLD = EXAMPLES / "moving-in"
NORM = "łazienka, własne"
REGISTER = (
    "Nr odbiorcy;Odbiorca;Adres;Kod pocztowy;Miejscowość;Grupa woda;Nr wodomierza;Stan początkowy;Data stanu"
)


def lipowo_tariff():
    """Water at 5.00 (W1) or 7.00 (W2) with a fee of 9.20 or 18.40, and sewage (S1) at 10.00."""
    tariff = round_tariff()
    groups = dict(tariff.groups)
    groups[Service.SEWAGE, "S1"] = replace(groups.pop((Service.SEWAGE, "K1")), code="S1")
    return replace(tariff, groups=groups)


def empty_lipowo(path):
    gmina = Gmina(path, lipowo_tariff(), "2026-01-01")
    gmina.today = day("2026-10-20")
    return gmina


def lipowo(path):
    """With its register."""
    gmina = empty_lipowo(path)
    norm = next(each.name for each in all_norms(gmina.db) if each.name.startswith(NORM))
    answers = Choices(codes={("Rodzaj wodomierza", "P"): "odliczający"}, values={"Norma": norm})
    import_register(gmina.db, OLD / "old-register.csv", answers)
    return gmina


def sheet(folder, *rows, name="arkusz.csv"):
    (folder / name).write_text("\n".join(rows), "utf-8")
    return folder / name


def pl(number):
    return f"{Decimal(number):f}".replace(".", ",")
