"""A judgement as columns. A record and a held message both keep these."""

from typing import Any

from gatepost.mail.text import printable
from gatepost.policy.judgement import Judgement

DETAILS_FORMAT = 1
_LONGEST = 320


def summary(judgement: Judgement) -> dict[str, Any]:
    message, envelope = judgement.message, judgement.facts.envelope
    texts = {
        "client": str(envelope.client.ip or ""),
        "helo": envelope.client.helo,
        "sasl_user": envelope.sasl_user,
        "queue_id": envelope.queue_id,
        "author_name": message.author.name,
        "reply_to": ", ".join(each.address for each in message.reply_to),
        "message_id": message.header("message-id"),
    }
    return {
        "id": judgement.id,
        "sender": printable(envelope.mail_from or "", _LONGEST),
        "author": printable(message.author.address, _LONGEST),
        "subject": printable(message.subject, _LONGEST),
        "score": judgement.score,
        "verdict": judgement.verdict,
        "details": {
            "format": DETAILS_FORMAT,
            **{name: printable(text, _LONGEST) for name, text in texts.items() if text},
            "size": len(message.raw),
            "auth": judgement.auth,
            "tags": judgement.tags,
            "skipped": list(judgement.skipped),
            "findings": [
                {"id": each.id, "points": round(each.points, 2), "why": each.why, "evidence": each.evidence}
                for each in judgement.findings
            ],
        },
    }
