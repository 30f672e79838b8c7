"""The text of a transfer QR code, by the Polish Bank Association's 2D recommendation."""

from decimal import Decimal

from zdroj.core.domain.office.parties import Operator


def transfer_code(payee: Operator, account: str, amount: Decimal, title: str) -> str:
    fields = [
        payee.party.nip,
        "PL",
        account,
        f"{int(amount * 100):06}",
        payee.party.name[:20].strip(),
        title[:32].strip(),
        *[""] * 3,
    ]
    return "|".join(field.replace("|", " ") for field in fields)
