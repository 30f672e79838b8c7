"""A title, a payer and an account that a bank has put into one text."""

import re
from dataclasses import replace

from zdroj.core.domain.common.identifiers import account_in
from zdroj.core.domain.common.text import clean, fold
from zdroj.core.domain.receivables.bank.transfers import Transfer

_LABEL = re.compile(
    r"(?:^|\s)((?:Rachunek|Nazwa|Adres) (?:nadawcy/odbiorcy|nadawcy|odbiorcy|kontrahenta)|Tytuł"
    r"|Referencje własne zleceniodawcy|Numer referencyjny"
    r"|Numer faktury VAT lub okres płatności zbiorczej) ?:",
    re.IGNORECASE,
)
_IN_ONE_CELL = re.compile(r"(.*?), (.*?) ?PRZELEW [A-ZĄĆĘŁŃÓŚŹŻ ]*PRZYCHODZĄCY (\d{26})(.*)")


def is_labelled(text: str) -> bool:
    return bool(re.match(r"[^\W\d][\w /]{3,60}:", text))


def taken_apart(transfer: Transfer) -> Transfer:
    """PKO's labelled details, mBank's one cell, BNP's account before a name. The rest stays in the title."""
    if found := re.fullmatch(r"(?:PL)?(\d{26}) (.*)", transfer.payer):
        transfer = replace(transfer, payer=found[2], payer_account=transfer.payer_account or found[1])
    before, *pieces = _LABEL.split(transfer.title)
    if len(pieces) > 2 or (pieces and not before):
        title, payer, account = [before], [transfer.payer], transfer.payer_account
        for label, text in zip(map(fold, pieces[::2]), pieces[1::2], strict=True):
            if label.startswith("rachunek"):
                account = account if label == "rachunek odbiorcy" else account or account_in(text)
            elif label.startswith(("nazwa", "adres")):
                payer += [] if label.endswith(" odbiorcy") or transfer.payer else [text]
            elif label != "numer referencyjny":
                title.append(text)
        return replace(
            transfer, title=clean(" ".join(title)), payer=clean(" ".join(payer)), payer_account=account
        )
    if not transfer.payer and (found := _IN_ONE_CELL.fullmatch(transfer.title)):
        return replace(transfer, title=clean(found[2] + found[4]), payer=found[1], payer_account=found[3])
    return transfer
