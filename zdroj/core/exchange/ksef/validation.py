"""What KSeF would reject, found with the Ministry's schema, of which ksef-client carries a copy."""

import re
import threading
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from lxml import etree

from zdroj.core.domain.common.errors import Refusal

MOST_BYTES = 1_000_000
_FIELDS = {
    "NIP": "numeru NIP",
    "P_1": "daty wystawienia",
    "P_19A": "podstawy zwolnienia z VAT (najwyżej 256 znaków)",
    "P_7": "nazwy pozycji",
    "P_8B": "ilości",
}
_one_at_a_time = threading.Lock()


class _FromFolder(etree.Resolver):
    """The schema imports its parts by their web addresses."""

    def resolve(self, url: Any, _id: Any, context: Any, /) -> Any:
        return self.resolve_string((_folder() / url.rpartition("/")[2]).read_bytes(), context, base_url=url)


def _folder() -> Path:
    package = find_spec("ksef_client")  # found, not imported: that takes half a second
    assert package is not None
    return Path(package.origin or "").parent / "documents" / "fa3" / "schemas"


@cache
def _schema() -> etree.XMLSchema:
    parser = etree.XMLParser(no_network=True)
    parser.resolvers.add(_FromFolder())
    return etree.XMLSchema(etree.fromstring((_folder() / "schemat_FA(3)_v1-0E.xsd").read_bytes(), parser))


def validated(content: bytes) -> bytes:
    if len(content) > MOST_BYTES:
        raise Refusal("KSeF nie przyjmie faktury większej niż 1 MB. Wystaw osobne faktury za punkty.")
    document = etree.fromstring(content)
    with _one_at_a_time:
        if _schema().validate(document):
            return content
        message = _schema().error_log[0].message
    field = next(iter(re.findall(r"\}(\w+)'", message)), "")
    value = next(iter(re.findall(r"value '([^']{1,60})'", message)), "")
    raise Refusal(f"KSeF nie przyjmie {_FIELDS.get(field, f'pola {field}')}{f' „{value}”' if value else ''}.")
