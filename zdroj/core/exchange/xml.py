"""Reading other people's XML, with no entities and no network, and writing our own."""

import re
from collections.abc import Mapping
from datetime import UTC, datetime
from decimal import Decimal

from lxml import etree

from zdroj.core.domain.common.errors import Refusal
from zdroj.core.domain.common.money import Sum
from zdroj.core.domain.common.text import clean

Element = etree._Element
# Code points that are no characters: XML allows them, KSeF doesn't.
_UNWANTED = re.compile(
    "[\ufdd0-\ufdef"
    + "".join(chr(plane << 16 | end) for plane in range(17) for end in (0xFFFE, 0xFFFF))
    + "]"
)


def parse(content: bytes, name: str) -> Element:
    """The parser itself refuses more than 256 levels of nesting."""
    parser = etree.XMLParser(resolve_entities=False, no_network=True, load_dtd=False, remove_comments=True)
    try:
        top = etree.fromstring(content.lstrip(b" \t\r\n"), parser)
    except etree.XMLSyntaxError as error:
        raise Refusal(
            f"Plik „{name}” jest urwany, uszkodzony albo zbyt głęboko zagnieżdżony (wiersz {error.lineno})."
        ) from None
    if top.getroottree().docinfo.internalDTD is not None:
        raise Refusal(f"Plik „{name}” zawiera deklarację DOCTYPE, której taki dokument mieć nie powinien.")
    return top


def find_all(element: Element, path: str) -> list[Element]:
    return element.findall(
        "/".join(step if step in (".", "") else f"{{*}}{step}" for step in path.split("/"))
    )


def text(element: Element, *paths: str) -> str:
    """Of the first path that has any; several elements on it are joined with nothing between them."""
    found = (clean("".join(each.text or "" for each in find_all(element, path))) for path in paths)
    return next(filter(None, found), "")


def root(namespace: str, name: str) -> Element:
    return etree.Element(f"{{{namespace}}}{name}", nsmap={None: namespace})


def child(parent: Element, path: str, **leaves: object) -> Element:
    """Adds a chain of elements, and to the last those leaves that are neither None nor empty."""
    namespace = f"{{{parent.nsmap[None]}}}"
    for name in path.split("/") if path else ():
        parent = etree.SubElement(parent, namespace + name)
    for name, value in leaves.items():
        if value is not None and value != "":
            written = f"{value + 0:f}" if isinstance(value, Decimal) else str(value)
            etree.SubElement(parent, namespace + name).text = _UNWANTED.sub("", clean(written))
    return parent


def band_totals(parent: Element, bands: Mapping[str, Sum], fields: Mapping[str, tuple[str, str]]) -> None:
    """`fields` names each band's leaves for net and VAT, in the schema's order. Some have none for VAT."""
    for band, (net, vat) in fields.items():
        if amount := bands.get(band):
            child(parent, "", **{net: amount.net, vat: amount.vat if vat else None})


def as_bytes(element: Element) -> bytes:
    body = etree.tostring(element, encoding="utf-8", pretty_print=True)
    return b'<?xml version="1.0" encoding="UTF-8"?>\n' + body


def timestamp() -> str:
    return f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}"
