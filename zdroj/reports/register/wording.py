"""A contract's details in words."""

from zdroj.core.domain.common import polish
from zdroj.core.domain.register.points import Agreement


def agreement_text(agreement: Agreement) -> str:
    """Empty where nothing is known of it."""
    paper = [
        agreement.number and f"nr {agreement.number}",
        f"z {polish.day(agreement.signed_on)}" if agreement.signed_on else "",
    ]
    parts = [
        " ".join(filter(None, paper)),
        agreement.owner and f"z najemcą (właściciel: {agreement.owner})",
    ]
    return ", ".join(filter(None, parts))
