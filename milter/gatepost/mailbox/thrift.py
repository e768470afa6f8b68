"""Trade a little speed for memory, in a process that mostly waits. Without glibc, less is saved."""

import ctypes
import gc
import mmap
import re
import sqlite3
import sys
import time
from contextlib import closing, suppress
from functools import lru_cache
from pathlib import Path

from gatepost.money.requests import find_requests

_M_MMAP_THRESHOLD, _M_ARENA_MAX = -3, -8  # mallopt(3)
_PR_SET_THP_DISABLE = 41  # prctl(2)
_BETWEEN_SWEEPS = 50  # messages
_READ_ONLY_LIBRARY = re.compile(rb"([0-9a-f]+)-([0-9a-f]+) r-[-x]p .*\.so[.\d]*\n")  # proc_pid_smaps(5)
_CACHE = type(lru_cache(len))


def be_thrifty() -> None:
    """Call before any thread is started."""
    gc.set_threshold(700)  # the default, which commands raise to start quickly
    find_requests("", "")  # building its lexicon takes megabytes for a moment, so not on top of all else
    with closing(sqlite3.connect(":memory:")) as connection:
        connection.execute("PRAGMA soft_heap_limit = 1500000")  # for all of this process's page caches together
    libc = ctypes.CDLL(None)
    if sys.platform == "linux" and hasattr(libc, "mallopt"):
        libc.mallopt(_M_ARENA_MAX, 1)
        libc.mallopt(_M_MMAP_THRESHOLD, 128 * 1024)  # or it grows to the largest message, and so does the heap
        libc.prctl(_PR_SET_THP_DISABLE, *map(ctypes.c_ulong, (1, 0, 0, 0)))  # the learner's table is mostly zeros


class Sweeper:
    """Gives back what a message has left behind."""

    def __init__(self) -> None:
        self._trim = getattr(ctypes.CDLL(None), "malloc_trim", None)
        self._messages, self._modules, self._due = 0, 0, 0.0

    def sweep(self) -> None:
        self._messages += 1
        if self._messages >= _BETWEEN_SWEEPS and time.monotonic() >= self._due:
            self._messages, self._due = 0, time.monotonic() + 1
            _empty_caches()
            gc.collect()
            self._modules = 0
        if self._modules != len(sys.modules):  # so also as soon as another library has been loaded
            self._modules = len(sys.modules)
            _let_go_of_libraries()
        if self._trim:
            self._trim(0)


def _empty_caches() -> None:
    """They are sized for a busy server's hosts and styles. Those without a limit hold models, and stay."""
    for each in gc.get_objects():
        if type(each) is _CACHE and each.cache_info().maxsize:
            each.cache_clear()


def _let_go_of_libraries() -> None:
    """Much of their code ran once, at the start. A page that is needed again comes back from its file."""
    with suppress(OSError), Path("/proc/self/smaps").open("rb") as regions:
        advise, region = ctypes.CDLL(None).madvise, None
        for line in regions:
            region = _READ_ONLY_LIBRARY.match(line) or region
            if region and line.startswith(b"Anonymous:"):
                if line.split()[1] == b"0":  # else the loader has written to it, and it is not the file's
                    start, end = int(region[1], 16), int(region[2], 16)
                    advise(ctypes.c_void_p(start), ctypes.c_size_t(end - start), mmap.MADV_DONTNEED)
                region = None
