"""Reading other people's XML: no entities, no network, and paths without namespaces."""

from lxml import etree

from zdroj.core.domain.errors import Refusal
from zdroj.core.domain.text import clean

Element = etree._Element


def parse(content: bytes, name: str) -> Element:
    """The parser itself refuses more than 256 levels of nesting."""
    parser = etree.XMLParser(resolve_entities=False, no_network=True, load_dtd=False, remove_comments=True)
    try:
        root = etree.fromstring(content.lstrip(b" \t\r\n"), parser)
    except etree.XMLSyntaxError as error:
        raise Refusal(
            f"Plik „{name}” jest urwany, uszkodzony albo zbyt głęboko zagnieżdżony (wiersz {error.lineno})."
        ) from None
    if root.getroottree().docinfo.internalDTD is not None:
        raise Refusal(f"Plik „{name}” zawiera deklarację DOCTYPE, której taki dokument mieć nie powinien.")
    return root


def find_all(element: Element, path: str) -> list[Element]:
    return element.findall(
        "/".join(step if step in (".", "") else f"{{*}}{step}" for step in path.split("/"))
    )


def text(element: Element, *paths: str) -> str:
    """Of the first path that has any; several elements on it are joined with nothing between them."""
    found = (clean("".join(each.text or "" for each in find_all(element, path))) for path in paths)
    return next(filter(None, found), "")
