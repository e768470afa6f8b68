"""The site's secret key. It lies beside the database, so that a copy of the database alone gives little away."""

import base64
import contextlib
import hmac
import json
import os
import secrets
import time
from typing import Any

from gatepost.files import give_to_owner_of, write_durably
from gatepost.settings.place import DEFAULT_ORGANISATION, Place
from gatepost.store.errors import StoreError

FILE_NAME = "secret.key"

_PREFIX = b"gatepost-key-1:"
_SEAL_FORMAT = b"\x01"  # then a salt, then AES-256-GCM
_SALT = 24


class Secret:
    def __init__(self, place: Place) -> None:
        self._path = place.state_dir / FILE_NAME
        # Each organisation has keys of its own, so that one's links and hashes mean nothing to another.
        self._scope = "" if place.organisation == DEFAULT_ORGANISATION else f"{place.organisation}\0"
        self._key = b""

    def create(self) -> None:
        """Unless there is one. Raises OSError."""
        if self._path.exists():
            return
        draft = self._path.with_suffix(f".{secrets.token_hex(8)}")
        write_durably(draft, (_PREFIX, secrets.token_hex(32).encode(), b"\n"))
        give_to_owner_of(draft.parent, draft)
        with contextlib.suppress(FileExistsError):
            os.link(draft, self._path)  # whole or not at all, and the first of two processes wins
        draft.unlink()

    def derive(self, purpose: str) -> bytes:
        """A key for one purpose. Raises StoreError."""
        if not self._key:
            try:
                key = self._path.read_bytes().strip()
            except OSError as error:
                raise StoreError(f"{self._path} cannot be read: {error.strerror}") from None
            if not key.startswith(_PREFIX):
                raise StoreError(f"{self._path} is not a key that this Gatepost can read")
            self._key = key
        return hmac.digest(self._key, f"{self._scope}{purpose}".encode(), "sha256")

    def hashed(self, purpose: str, text: str) -> str:
        """It starts with a mark of the key, so that hashes made with a lost key can be told apart."""
        key = self.derive(purpose)
        return self.mark() + hmac.digest(key, text.encode(), "sha256").hex()[:32]

    def mark(self) -> str:
        return self.derive("mark").hex()[:6]

    def fingerprint(self) -> str:
        """Shows whether two nodes have the same key, and nothing else of it."""
        return self.derive("fingerprint").hex()[:32]

    def seal(self, purpose: str, plain: bytes) -> bytes:
        """Encrypt, so that only `unseal` with this key and purpose can read it."""
        from cryptography.hazmat.primitives.ciphers.aead import AESGCM  # slow to import

        salt = secrets.token_bytes(_SALT)
        return _SEAL_FORMAT + salt + AESGCM(self._single_use_key(purpose, salt)).encrypt(bytes(12), plain, None)

    def unseal(self, purpose: str, sealed: bytes) -> bytes:
        """Raises StoreError."""
        from cryptography.exceptions import InvalidTag
        from cryptography.hazmat.primitives.ciphers.aead import AESGCM

        salt, body = sealed[1 : 1 + _SALT], sealed[1 + _SALT :]
        if sealed.startswith(_SEAL_FORMAT):
            with contextlib.suppress(InvalidTag):
                return AESGCM(self._single_use_key(purpose, salt)).decrypt(bytes(12), body, None)
        raise StoreError(f"encrypted data is damaged, or was written with another key than {self._path}")

    def sign(self, purpose: str, payload: Any, expires: float) -> str:
        """A token for a URL, good until that time. The payload is JSON, and whoever has the token can read it."""
        body = _url_safe(json.dumps([int(expires), payload], separators=(",", ":")).encode())
        return f"{body}.{self._signature(purpose, body)}"

    def verify(self, purpose: str, token: str) -> Any:
        """The payload, or None if the token is not ours, or has expired."""
        body, _, signature = token.partition(".")
        if not (token.isascii() and hmac.compare_digest(signature, self._signature(purpose, body))):
            return None
        expires, payload = json.loads(base64.urlsafe_b64decode(body + "=="))
        return payload if time.time() < expires else None

    def _single_use_key(self, purpose: str, salt: bytes) -> bytes:
        """With a key for each message, no nonce repeats however much is sealed."""
        return hmac.digest(self.derive(f"seal {purpose}"), salt, "sha256")

    def _signature(self, purpose: str, body: str) -> str:
        return _url_safe(hmac.digest(self.derive(f"sign {purpose}"), body.encode(), "sha256"))


def _url_safe(data: bytes) -> str:
    return base64.urlsafe_b64encode(data).decode().rstrip("=")
