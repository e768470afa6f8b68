"""Settings that are valid, but probably not what was meant."""

from collections.abc import Iterator

from gatepost.settings.model import Settings
from gatepost.settings.values import NEVER


def cautions(settings: Settings) -> Iterator[str]:
    scopes = (settings, *settings.recipients.values())
    # A refusal for one of several recipients is also held.
    may_hold = any(each.block or min(each.actions.quarantine, each.actions.reject) < NEVER for each in scopes)
    may_hold |= any(each.then.action in ("quarantine", "reject") or each.then.block_sender for each in settings.rules)
    if may_hold and not settings.own_relay:
        yield "held mail cannot be released until `relay` names a port that the filter does not watch"
    if settings.dry_run:
        yield "dry_run is on: verdicts are recorded, but nothing is tagged, held or refused"
    for name in ("internal_networks", "trusted_peers", "trusted_relays"):
        if any(network.prefixlen == 0 for network in getattr(settings, name)):
            yield f"{name} covers the whole internet, so any stranger is trusted"
    if settings.spamd:
        yield "`spamd` has no effect in this version"
