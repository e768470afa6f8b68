"""The `gatepost` command. Each command imports what it needs when it runs, so that `scan` starts quickly."""

import os
import sys

import typer

from gatepost import __version__
from gatepost.cli import (
    access,
    correspondents,
    demo,
    dkim,
    doctor,
    evaluate,
    fetch_model,
    findings,
    init,
    mailbox,
    quarantine,
    rescan,
    scan,
    serve,
    train,
)
from gatepost.cli.common import complain
from gatepost.cli.labelled import IN_ORDER
from gatepost.settings.document import SettingsError
from gatepost.store.errors import StoreError

app = typer.Typer(
    help="A mail filter that judges each message during delivery, and says why.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command()(serve.serve)
app.command(cls=scan.ScanCommand)(scan.scan)
for labelling in (train.train, evaluate.evaluate):
    app.command(context_settings=IN_ORDER)(labelling)
for command in (rescan.rescan, init.init, doctor.doctor, findings.findings, fetch_model.fetch_model, demo.demo):
    app.command()(command)
app.add_typer(mailbox.app, name="mailbox")
app.add_typer(quarantine.app, name="quarantine")
app.add_typer(correspondents.app, name="correspondents")
app.add_typer(access.app, name="access")
app.add_typer(dkim.app, name="dkim")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"gatepost {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: bool = typer.Option(False, "--version", help="Show the version.", callback=_show_version, is_eager=True),
) -> None:
    pass


def main() -> None:
    # A subject must not end the run because the terminal lacks its characters.
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    try:
        app(prog_name="gatepost")
    except (SettingsError, StoreError) as error:
        complain(error)
        sys.exit(1)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
