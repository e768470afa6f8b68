"""Merge what the site, a domain and a recipient have each set. The narrowest scope that has an opinion wins."""

from dataclasses import dataclass
from typing import NamedTuple

from gatepost.mail.domains import normal_address
from gatepost.policy.actions import Action
from gatepost.policy.lists import SenderList, Senders, specificity, wider_names
from gatepost.settings.model import Preferences, Settings, Thresholds

_SITE = "the site"


class Threshold(NamedTuple):
    score: float
    owner: str


class Listed(NamedTuple):
    allowed: bool
    entry: str
    owner: str

    def __str__(self) -> str:
        return f"{self.entry} is on the {'allow' if self.allowed else 'block'} list of {self.owner}"


@dataclass(frozen=True)
class _Scope:
    owner: str
    thresholds: dict[Action, Threshold]
    allow: SenderList
    block: SenderList


class RecipientRules:
    def __init__(self, settings: Settings) -> None:
        self._site = _scope(_SITE, settings, set(Thresholds.model_fields))
        self._narrower = {
            name: _scope(name, each, each.actions.model_fields_set) for name, each in settings.recipients.items()
        }

    def thresholds(self, recipient: str) -> dict[Action, Threshold]:
        if not self._narrower:
            return self._site.thresholds
        return {action: each for scope in self._scopes(recipient)[::-1] for action, each in scope.thresholds.items()}

    def listed(self, recipient: str, senders: Senders) -> Listed | None:
        for scope in self._scopes(recipient):
            # Anyone can claim an address: that is enough to be blocked, and not to be allowed.
            allowed = scope.allow.match(senders.proven, senders.ip)
            blocked = scope.block.match(senders.claimed, senders.ip)
            if allowed and specificity(allowed) > specificity(blocked):
                return Listed(True, allowed, scope.owner)
            if blocked:
                return Listed(False, blocked, scope.owner)
        return None

    def _scopes(self, recipient: str) -> list[_Scope]:
        if not self._narrower:
            return [self._site]
        names = wider_names(normal_address(recipient))
        return [*(self._narrower[name] for name in names if name in self._narrower), self._site]


def _scope(owner: str, preferences: Preferences, stated: set[str]) -> _Scope:
    thresholds = {Action(name): Threshold(getattr(preferences.actions, name), owner) for name in stated}
    return _Scope(owner, thresholds, SenderList(preferences.allow), SenderList(preferences.block))
