"""What recent files held, as one campaign or one logo comes many times."""

import threading
from collections import OrderedDict

from gatepost.unpack.contents import Contents

_ROOM = 8 * 2**20
_LARGEST = _ROOM // 16


class Cache:
    def __init__(self) -> None:
        self._entries: OrderedDict[bytes, Contents] = OrderedDict()
        self._size = 0
        self._lock = threading.Lock()

    def get(self, key: bytes) -> Contents | None:
        with self._lock:
            if key in self._entries:
                self._entries.move_to_end(key)
            return self._entries.get(key)

    def put(self, key: bytes, contents: Contents) -> None:
        size = _size(contents)
        with self._lock:
            if size <= _LARGEST and key not in self._entries:
                self._entries[key] = contents
                self._size += size
            while self._size > _ROOM:
                self._size -= _size(self._entries.popitem(last=False)[1])


def _size(contents: Contents) -> int:
    strings = [contents.text, *contents.codes, *(url + text for url, text in contents.targets)]
    strings += [member.name for member in contents.members]
    return 600 + contents.member_size + sum(150 + len(each) for each in strings)
