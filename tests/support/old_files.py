"""Files as programs for DOS wrote them."""

import struct

MAZOVIA = {
    **{"ą": 0x86, "ć": 0x8D, "ę": 0x91, "ł": 0x92, "ń": 0xA4, "ó": 0xA2, "ś": 0x9E, "ź": 0xA6, "ż": 0xA7},
    **{"Ą": 0x8F, "Ć": 0x95, "Ę": 0x90, "Ł": 0x9C, "Ń": 0xA5, "Ó": 0xA3, "Ś": 0x98, "Ź": 0xA0, "Ż": 0xA1},
}


def encoded(text, encoding):
    return (
        text.translate(str.maketrans(MAZOVIA)).encode("latin-1")
        if encoding == "mazovia"
        else text.encode(encoding)
    )


def dbf(fields, records, encoding="mazovia", deleted=()):
    """dBase III. `fields` are (name, type, length), and the records hold each value as the file spells it."""
    version = 0x83 if any(kind == "M" for _, kind, _ in fields) else 0x03
    lengths = 32 * len(fields) + 33, 1 + sum(length for _, _, length in fields)
    parts = [struct.pack("<4BLHH20x", version, 122, 9, 30, len(records), *lengths)]
    parts += [
        struct.pack("<11sc4xB15x", name.encode(), kind.encode(), length) for name, kind, length in fields
    ]
    parts.append(b"\r")
    for number, record in enumerate(records):
        parts.append(b"*" if number in deleted else b" ")
        for (_, kind, length), value in zip(fields, record, strict=True):
            parts.append((bytes.ljust if kind == "C" else bytes.rjust)(encoded(value, encoding), length))
    return b"".join([*parts, b"\x1a"])
