"""The `outgoing` section: jobs, digests, notices, webhooks and syslog. docs/integrations.md explains it."""

import re
from typing import Annotated, Any, Self
from zoneinfo import ZoneInfo

from pydantic import Field, PlainValidator, field_validator, model_validator

from gatepost.settings.document import Misfit
from gatepost.settings.values import (
    Count,
    Endpoint,
    LocalPath,
    Many,
    Network,
    Section,
    Size,
    Socket,
    Timeout,
    address_such_as,
)

# Each event that can be chosen, and when it happens.
EVENTS = {
    "message.judged": "Every message",
    "message.flagged": "A message is judged spam, phishing or fraud",
    "message.held": "A message is held for a recipient",
    "message.rejected": "A message is refused",
    "rule.notify": "A rule with the notify action matches",
}
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
FACILITIES = {"user": 1, "mail": 2, "daemon": 3, "auth": 4} | {f"local{number}": 16 + number for number in range(8)}


def _one_of(*names: str) -> PlainValidator:
    def read(value: Any) -> str:
        if (name := str(value).strip().lower()) not in names:
            raise ValueError(f"expected one of {', '.join(names)}, not {value!r}")
        return name

    return PlainValidator(read)


Address = Annotated[str, address_such_as("postmaster@example.org")]
EventName = Annotated[str, _one_of(*EVENTS)]
Days = Annotated[float, Field(gt=0, le=36500)]


class DigestSettings(Section):
    hour: Annotated[int, Field(ge=0, le=23)] = 7
    weekday: Annotated[str, _one_of(*WEEKDAYS)] = "monday"
    time_zone: str = "UTC"
    link_days: Days = 14

    @field_validator("time_zone")
    @classmethod
    def _known_zone(cls, value: str) -> str:
        try:
            ZoneInfo(value)
        except (KeyError, ValueError, OSError):
            raise ValueError(f"expected a time zone, such as Europe/London or Asia/Tokyo, not {value!r}") from None
        return value


class WebhookSettings(Section):
    allow_networks: Many[Network] = ()
    timeout: Annotated[Timeout, Field(le=120)] = 10.0
    ca: LocalPath | None = None


class SyslogSettings(Section):
    address: Socket = Endpoint("127.0.0.1", 514)
    transport: Annotated[str, _one_of("udp", "tcp")] = "udp"
    framing: Annotated[str, _one_of("count", "newline")] = "count"
    facility: Annotated[str, _one_of(*FACILITIES)] = "mail"
    events: Many[EventName] = ("message.judged",)
    max_size: Annotated[Size, Field(ge=1024, le=65000)] = 8000

    @model_validator(mode="before")
    @classmethod
    def _bare_address(cls, data: Any) -> Any:
        if isinstance(data, str) and (found := re.fullmatch(r"(?:(udp|tcp)://)?(.+)", data, re.IGNORECASE)):
            return {"address": found[2], "transport": found[1] or "udp"}
        return data

    @model_validator(mode="after")
    def _has_events(self) -> Self:
        if not self.events:
            raise Misfit("name at least one event, or remove `syslog`", "events")
        return self


class OutgoingSettings(Section):
    sender: Address | None = None
    notices_per_hour: Count = 30
    pdf_font: LocalPath | None = None
    attempts: Annotated[int, Field(gt=0, le=100)] = 14
    keep_days: Days = 7
    dead_days: Days = 30
    digest: DigestSettings = Field(default_factory=DigestSettings)
    webhooks: WebhookSettings = Field(default_factory=WebhookSettings)
    syslog: SyslogSettings | None = None

    @classmethod
    def _when_empty(cls, name: str) -> Any:
        return {} if name == "syslog" else None

    def sender_at(self, hostname: str) -> str:
        return self.sender or f"gatepost@{hostname}"
