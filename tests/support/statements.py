"""Invented MT940 statements."""

from decimal import Decimal

from tests.support.gmina import ACCOUNT

PAYER = "27114020040000300201355387"


def _figure(amount):
    return f"{abs(Decimal(amount)):.2f}".replace(".", ",")


def entry(amount, title="woda", on="221010", payer="ANNA KRÓL", account=PAYER, mark="C", details=None):
    details = details or f"020~00B101~20{title}\n~32{payer}\n~38PL{account}"
    return Decimal(amount) * (-1 if mark in ("D", "RC") else 1), (
        f":61:{on}{on[2:]}{mark}{_figure(amount)}NTRFNONREF\n:86:{details}"
    )


def statement(*entries, opening=0, account=f"/PL{ACCOUNT}", currency="PLN", after=""):
    closing = Decimal(opening) + sum(amount for amount, _ in entries)
    lines = [":20:MT940", f":25:{account}", ":28C:1", f":60F:C221010{currency}{_figure(opening)}"]
    lines += [text for _, text in entries]
    return "\n".join([*lines, f":62F:{'CD'[closing < 0]}221010{currency}{_figure(closing)}"]) + f"\n{after}"
