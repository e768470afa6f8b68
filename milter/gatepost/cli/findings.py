"""gatepost findings"""

from typing import Annotated

import typer

from gatepost.checks.registry import installed_checks
from gatepost.cli.common import ConfigPath, fail
from gatepost.cli.explain import finding_row
from gatepost.policy.decide import ALLOWED, BLOCKED
from gatepost.settings.document import suggestion


def findings(
    name: Annotated[str, typer.Argument(metavar="[ID]", help="Show only this one.", show_default=False)] = "",
    config: ConfigPath = None,
) -> None:
    """List every kind of finding, with its points and its meaning."""
    signals = {each.id: each for check in installed_checks() for each in check.signals}
    signals |= {each.id: each for each in (ALLOWED, BLOCKED)}
    if name.startswith("keywords_"):
        name = "keywords_NAME"
    if name and name not in signals:
        fail(f"there is no finding {name!r}; {suggestion(name, sorted(signals))}")
    for each in [signals[name]] if name else signals.values():
        print(finding_row(f"{each.id}, {each.threat}", each.points, each.why))
