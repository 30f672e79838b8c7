"""Checks of NIPs, PESELs, accounts, postcodes and e-mail addresses. Each returns the form that is stored.

`stdnum` is slow to load, and the window starts without it.
"""

import re

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.text import clean, number_key


def _digits(text: str) -> str:
    return re.sub(r"[\s\-–—.]", "", clean(text).upper()).removeprefix("PL")


def checked_nip(text: str, field: str = "nip") -> str:
    from stdnum.pl import nip as pl_nip

    digits = _digits(text)
    if not re.fullmatch(r"[0-9]{10}", digits):
        raise Refusal(f"NIP „{text}” jest błędny: powinien mieć 10 cyfr.", field)
    if not pl_nip.is_valid(digits) or digits.startswith("0"):
        raise Refusal(f"NIP „{text}” jest błędny: nie zgadza się cyfra kontrolna. Sprawdź cyfry.", field)
    return digits


def checked_internal_id(text: str, field: str) -> str:
    """KSeF's identifier of a unit: its gmina's NIP, four digits and a check digit. An empty one is fine."""
    if not text.strip():
        return ""
    digits = _digits(text)
    if not re.fullmatch(r"[0-9]{15}", digits):
        raise Refusal("Identyfikator wewnętrzny to NIP gminy, łącznik i 5 cyfr.", field)
    if sum(int(digit) * (3 if at % 2 else 1) for at, digit in enumerate(digits[:14])) % 10 != int(digits[14]):
        raise Refusal("W identyfikatorze wewnętrznym nie zgadza się cyfra kontrolna.", field)
    return f"{digits[:10]}-{digits[10:]}"


def checked_pesel(text: str, field: str = "pesel") -> str:
    """An empty one is no error."""
    from stdnum.exceptions import InvalidChecksum, ValidationError
    from stdnum.pl import pesel

    digits = _digits(text)
    if digits and not re.fullmatch(r"[0-9]{11}", digits):
        raise Refusal(f"PESEL „{text}” jest błędny: powinien mieć 11 cyfr.", field)
    try:
        return digits and str(pesel.validate(digits))
    except InvalidChecksum:
        cause = "nie zgadza się cyfra kontrolna"
    except ValidationError:
        cause = "nie zaczyna się od daty urodzenia"
    raise Refusal(f"PESEL „{text}” jest błędny: {cause}. Sprawdź cyfry.", field)


def checked_account(text: str, field: str = "account") -> str:
    from stdnum.iso7064 import mod_97_10

    digits = _digits(text)
    if not re.fullmatch(r"[0-9]{26}", digits):
        raise Refusal(f"Numer rachunku „{text}” jest błędny: powinien mieć 26 cyfr.", field)
    if not mod_97_10.is_valid(f"{digits[2:]}PL{digits[:2]}"):
        raise Refusal(f"Numer rachunku „{text}” jest błędny: nie zgadzają się cyfry kontrolne.", field)
    return digits


def checked_postcode(text: str, field: str = "postcode") -> str:
    digits = _digits(text)
    if not re.fullmatch(r"[0-9]{5}", digits):
        raise Refusal(f"Kod pocztowy „{text}” jest błędny: wpisz go w postaci 00-000.", field)
    return f"{digits[:2]}-{digits[2:]}"


def checked_email(text: str, field: str = "email") -> str:
    """An empty address is no error: nobody has to have one."""
    address = clean(text)
    if address and (len(address) > 254 or not re.fullmatch(r"[^@\s,;<>]+@[^@\s,;<>]+\.\w{2,}", address)):
        raise Refusal(f"Adres e-mail „{address}” jest błędny: wpisz go w postaci nazwa@domena.pl.", field)
    return address


def checked_prefix(text: str, field: str = "account_prefix") -> str:
    """What the bank fixes of each customer's own account, after the two check digits. May be empty."""
    digits = _digits(text)
    if digits and not re.fullmatch(r"[0-9]{8,20}", digits):
        raise Refusal(
            "Wpisz od 8 do 20 cyfr: numer banku i identyfikator, bez dwóch cyfr kontrolnych.", field
        )
    return digits


def own_account(prefix: str, customer_number: str) -> str:
    """Empty without a prefix, or where the customer's number isn't digits that fit after it."""
    key = number_key(customer_number)
    if not (prefix and key.isascii() and key.isdigit() and len(prefix + key) <= 24):
        return ""
    from stdnum.iso7064 import mod_97_10

    digits = prefix + key.zfill(24 - len(prefix))
    return str(mod_97_10.calc_check_digits(f"{digits}PL")) + digits


def customer_in_account(paid_into: str, prefix: str) -> str:
    """The key of the customer's number in their own account, given whole or by its last digits."""
    room = 24 - len(prefix)
    if not (prefix and len(paid_into) >= min(room, 12) and prefix.endswith(paid_into[-24:-room])):
        return ""
    return number_key(paid_into[-room:])


def account_in(text: str) -> str:
    """The first account number in a bank's text, with no PL; else empty."""
    found = re.search(r"(?<![0-9])[0-9]{26}(?![0-9])", "".join(text.split()))
    return found[0] if found else ""
