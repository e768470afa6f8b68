"""The `investigation` section. By default no third party is asked or told anything until a person presses a button."""

import re
from typing import Annotated, Any, Self

from pydantic import Field, PlainValidator, model_validator

from gatepost.settings.document import Misfit
from gatepost.settings.values import (
    NEVER,
    Count,
    Domain,
    Endpoint,
    HostAndPort,
    LocalPath,
    Many,
    Network,
    Section,
    Size,
    Threshold,
    Timeout,
    address_or_domain,
)


def _folder_url(value: Any) -> str:
    if not re.fullmatch(r"https?://[^\s/?#]+(/[^\s?#]*)?", str(value)):
        raise ValueError(f"expected a URL, such as https://data.iana.org/rdap/, not {value!r}")
    return str(value).rstrip("/") + "/"


def _mailbox(value: Any) -> str:
    address = address_or_domain(value)
    if not re.fullmatch(r"[a-z0-9._+=-]+@.+", address):
        raise ValueError(f"expected an address, such as abuse@example.org, not {value!r}")
    return address


def _registrar(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int) or not re.search(r"\w", str(value)):
        raise ValueError(f"expected words of a registrar's name, or its IANA number, not {value!r}")
    return str(value).strip()


class InvestigationSettings(Section):
    # From these scores up, inbound mail raises a job of the kind `investigate` or `auto_report`.
    investigate_above: Threshold = NEVER
    report_above: Threshold = NEVER
    report_by_rule: bool = False  # whether a rule's `report` action sends anything

    report_from: Annotated[str, PlainValidator(_mailbox)] | None = None
    report_body: bool = True
    reports_per_hour: Count = 20
    reports_per_contact: Count = 5  # a day
    never_report: Many[Domain] = ()

    risky_registrars: Many[Annotated[str, PlainValidator(_registrar)]] = ()
    risky_nameservers: Many[Domain] = ()
    young_days: Annotated[float, Field(gt=0, le=3650)] = 30
    cache_days: Annotated[float, Field(gt=0, le=3650)] = 30

    geoip: Many[LocalPath] = ()
    cloud_ranges: dict[str, Many[LocalPath]] = Field(default_factory=dict)

    rdap_bootstrap: Annotated[str, PlainValidator(_folder_url)] = "https://data.iana.org/rdap/"
    whois: HostAndPort = Endpoint("whois.iana.org", 43)
    allowed_networks: Many[Network] = ()
    timeout: Timeout = 10.0
    answer_size: Size = 2**20
    lookups_per_hour: Count = 200

    @model_validator(mode="after")
    def _reports_have_a_sender(self) -> Self:
        if not self.report_from and (self.report_by_rule or self.report_above != NEVER):
            name = "report_by_rule" if self.report_by_rule else "report_above"
            raise Misfit("automatic reports need a sender; add `report_from: abuse@example.org`", name)
        return self
