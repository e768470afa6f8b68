"""Find the checks: each module here that has a `check`, and each module named by a `gatepost.checks` entry point."""

import importlib
import logging
import pkgutil
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path
from types import ModuleType

from gatepost.checks.base import Facts, Finding, Signal
from gatepost.mail.message import Message

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Check:
    name: str
    run: Callable[[Message, Facts], Iterable[Finding]]
    signals: tuple[Signal, ...] = ()
    needs_files: bool = False  # most mail has none, and is spared these


@cache
def installed_checks() -> tuple[Check, ...]:
    names = (module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)]))
    ours = {name: importlib.import_module(f"gatepost.checks.{name}") for name in names}
    checks = [_describe(name, module) for name, module in ours.items() if hasattr(module, "check")]
    for entry in entry_points(group="gatepost.checks"):
        try:
            checks.append(_describe(entry.name, entry.load()))
        except Exception:
            log.exception("the check %s could not be loaded", entry.name)
            checks.append(Check(entry.name, _not_loaded))
    return tuple(checks)


def _describe(name: str, module: ModuleType) -> Check:
    signals = tuple(value for value in vars(module).values() if isinstance(value, Signal))
    return Check(name, module.check, signals, module.__name__.startswith("gatepost.checks.attachment_"))


def _not_loaded(message: Message, facts: Facts) -> Iterable[Finding]:
    raise RuntimeError("the check could not be loaded; the start of the log says why")
