"""A backup under a password: a mark, a salt, a nonce, AES-256-GCM and its tag. The key is from scrypt."""

import hashlib
import os
import unicodedata
from contextlib import suppress
from pathlib import Path
from typing import IO

from zdroj.core.domain.common.errors import Refusal

MARK = b"ZDROJ-KOPIA-1\n"
_SALT, _NONCE, _TAG, _PIECE = 16, 12, 16, 2**20
_HEADER = len(MARK) + _SALT + _NONCE


def is_encrypted(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        return file.read(len(MARK)) == MARK
    return False


def _key(password: str, header: bytes) -> bytes:
    secret, salt = unicodedata.normalize("NFC", password).encode(), header[len(MARK) : -_NONCE]
    return hashlib.scrypt(secret, salt=salt, n=2**17, r=8, p=1, maxmem=2**28, dklen=32)


def encrypt(source: Path, target: Path, password: str) -> None:
    from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

    header = MARK + os.urandom(_SALT + _NONCE)
    cipher = Cipher(algorithms.AES256(_key(password, header)), modes.GCM(header[-_NONCE:])).encryptor()
    cipher.authenticate_additional_data(header)
    with source.open("rb") as plain, target.open("wb") as sealed:
        sealed.write(header)
        while piece := plain.read(_PIECE):
            sealed.write(cipher.update(piece))
        sealed.write(cipher.finalize() + cipher.tag)


def decrypt(source: Path, plain: IO[bytes] | None, password: str) -> None:
    """Without `plain` it only verifies. What was written before a refusal must not be used."""
    from cryptography.exceptions import InvalidTag
    from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

    if not password:
        raise Refusal("Ta kopia jest chroniona hasłem. Podaj je.", "password")
    wrong = Refusal("Hasło jest błędne albo kopia jest uszkodzona.", "password")
    if (left := source.stat().st_size - _HEADER - _TAG) < 0:
        raise wrong
    with source.open("rb") as sealed:
        header = sealed.read(_HEADER)
        cipher = Cipher(algorithms.AES256(_key(password, header)), modes.GCM(header[-_NONCE:])).decryptor()
        cipher.authenticate_additional_data(header)
        while piece := sealed.read(min(_PIECE, left)):
            left, opened = left - len(piece), cipher.update(piece)
            if plain:
                plain.write(opened)
        try:
            cipher.finalize_with_tag(sealed.read(_TAG).ljust(_TAG))
        except InvalidTag:
            raise wrong from None
