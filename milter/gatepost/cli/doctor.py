"""gatepost doctor"""

import asyncio

import typer

from gatepost.cli.common import ConfigPath, OnlyOrganisation, organisation_in
from gatepost.mail.text import printable
from gatepost.settings.loading import load_config

_COLOURS = {"ok": "green", "note": "yellow", "FAIL": "red"}


def doctor(config: ConfigPath = None, organisation: OnlyOrganisation = "") -> None:
    """Check the settings, DNS, the store and the next hop. It sends no mail, and exits 1 if anything is wrong."""
    from gatepost.service.diagnosis import diagnose

    loaded = load_config(config)
    chosen = [organisation_in(loaded, organisation)] if organisation else loaded.organisations.values()
    results = asyncio.run(diagnose(loaded, chosen))
    for status, part, text in results:
        typer.echo(f"{typer.style(f'{status:<5}', fg=_COLOURS[status])} {part:<10} {printable(text)}")
    if any(result.status == "FAIL" for result in results):
        raise typer.Exit(1)
