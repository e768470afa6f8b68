"""Which mail gets a banner."""

from dataclasses import replace

from gatepost.banner.message import with_banner
from gatepost.banner.notice import Notice
from gatepost.passage import Passage
from gatepost.policy.actions import Action
from gatepost.policy.edits import HeaderEdits
from gatepost.settings.model import Settings


def wants_banner(passage: Passage, settings: Settings) -> bool:
    """Recipients share one body, so all must be ours, and all would tag it. A dry run tags nothing."""
    arrival, outcome = passage.arrival, passage.outcome
    return (
        settings.banner.enabled
        and outcome.action is Action.TAG
        and passage.judgement.verdict in settings.banner.verdicts
        and arrival.whole
        and arrival.replaces_body
        and all(map(settings.is_ours, outcome.deliver))
    )


def warned(passage: Passage, settings: Settings) -> Passage:
    new = with_banner(passage.arrival.raw, Notice.about(passage.judgement, settings.banner), settings.limits.scan)
    if not new or len(new.body) > settings.limits.message_size:
        return passage
    edits = HeaderEdits(passage.edits.added + new.edits.added, passage.edits.changes + new.edits.changes)
    return replace(passage, edits=edits, body=new.body)
