"""What the commands share."""

import sys
from pathlib import Path
from typing import Annotated, NoReturn

import typer

from gatepost.mail.text import printable

ConfigPath = Annotated[
    Path | None, typer.Option("--config", "-c", envvar="GATEPOST_CONFIG", metavar="FILE", help="The settings file.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print a line of JSON for each.")]


def complain(problem: object) -> None:
    for line in str(problem).split("\n"):
        print(f"gatepost: {printable(line)}", file=sys.stderr)


def fail(problem: object) -> NoReturn:
    complain(problem)
    raise typer.Exit(1)
