"""Pointing out, in a form, that a customer seems to be in the register already."""

from collections.abc import Callable

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.office.parties import Customer
from zdroj.core.domain.register.duplicates import namesake_text
from zdroj.core.services.register.register import namesake_of
from zdroj.gui.common.fields import CheckField
from zdroj.gui.common.forms import FormDialog


def without_namesake(dialog: FormDialog, read: Callable[[], Customer]) -> Callable[[], Customer]:
    """Reading the form refuses a likely duplicate, until the clerk says that it is none."""
    is_other = dialog.add("namesake", "", CheckField("To ktoś inny, zapisz mimo to"))
    dialog.form.reveal(False, is_other)

    def checked() -> Customer:
        customer = read()
        if not is_other.value() and (other := namesake_of(dialog.desk.db, customer)):
            dialog.form.reveal(True, is_other)
            raise Refusal(namesake_text(other), "namesake")
        return customer

    return checked
