"""The site's secret key. It lies beside the database, so that a copy of the database alone gives little away."""

import contextlib
import hmac
import os
import secrets
from pathlib import Path

from gatepost.store.errors import StoreError
from gatepost.store.files import give_to_owner_of, write_durably

FILE_NAME = "secret.key"

_PREFIX = b"gatepost-key-1:"


class Secret:
    def __init__(self, state_dir: Path) -> None:
        self._path = state_dir / FILE_NAME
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
        return hmac.digest(self._key, purpose.encode(), "sha256")

    def hashed(self, purpose: str, text: str) -> str:
        """It starts with a mark of the key, so that hashes made with a lost key can be told apart."""
        key = self.derive(purpose)
        return self.mark() + hmac.digest(key, text.encode(), "sha256").hex()[:32]

    def mark(self) -> str:
        return self.derive("mark").hex()[:6]
