"""gatepost doctor"""

import asyncio

import typer

from gatepost.cli.common import ConfigPath
from gatepost.mail.text import printable
from gatepost.settings.loading import load_config

_COLOURS = {"ok": "green", "note": "yellow", "FAIL": "red"}


def doctor(config: ConfigPath = None) -> None:
    """Check the settings, DNS, the store and the next hop. It sends no mail, and exits 1 if anything is wrong."""
    from gatepost.service.diagnosis import diagnose

    results = asyncio.run(diagnose(load_config(config)))
    for status, part, text in results:
        typer.echo(f"{typer.style(f'{status:<5}', fg=_COLOURS[status])} {part:<10} {printable(text)}")
    if any(result.status == "FAIL" for result in results):
        raise typer.Exit(1)
