"""gatepost scan"""

import asyncio
import json
from collections import Counter
from collections.abc import Callable
from typing import Annotated

import typer

from gatepost.cli import explain
from gatepost.cli.common import AsJson, ConfigPath, complain
from gatepost.cli.progress import Reading
from gatepost.engine import Engine, resolver_for
from gatepost.mail.envelope import Client, Envelope, parse_ip
from gatepost.policy.judgement import Judgement
from gatepost.settings.loading import Config, load_config


def scan(
    paths: Annotated[list[str], typer.Argument(metavar="PATH...", help=".eml files, mboxes, Maildirs, folders or -")],
    config: ConfigPath = None,
    as_json: AsJson = False,
    offline: Annotated[bool, typer.Option("--offline", help="Make no network look-up.")] = False,
    ip: Annotated[str, typer.Option(metavar="ADDRESS", help="The sending server's address.")] = "",
    helo: Annotated[str, typer.Option(metavar="NAME", help="The name that it greeted with.")] = "",
    mail_from: Annotated[str | None, typer.Option(metavar="SENDER", help="The envelope's sender.")] = None,
    rcpt: Annotated[list[str] | None, typer.Option(metavar="RECIPIENT", help="May be repeated.")] = None,
) -> None:
    """Judge saved messages, and explain each verdict. Nothing is changed."""
    if ip and not parse_ip(ip):
        raise typer.BadParameter(f"{ip!r} is not an IP address", param_hint="--ip")
    sender = None if mail_from is None else mail_from.strip("<> ")
    envelope = Envelope(Client(parse_ip(ip), helo), sender, tuple(each.strip("<> ") for each in rcpt or ()))
    reading, verdicts = Reading(paths, "Scanning"), Counter[str]()

    def report(source: str, judgement: Judgement) -> None:
        verdicts[judgement.verdict] += 1
        if as_json:
            print(json.dumps(explain.as_json(source, judgement)))
        else:
            typer.echo("\n".join(explain.as_text(source, judgement)) + "\n")

    asyncio.run(_judge_all(load_config(config), reading, envelope, offline, report))
    if reading.count > 1 and not as_json:
        print(f"{reading.count:,} messages: {', '.join(f'{n:,} {name}' for name, n in verdicts.most_common())}")
    if reading.failures:
        raise typer.Exit(1)
    if not reading.count:
        complain(f"no message was found in {', '.join(paths)}")


async def _judge_all(
    config: Config, reading: Reading, envelope: Envelope, offline: bool, report: Callable[[str, Judgement], None]
) -> None:
    resolver = None if offline else resolver_for(config.settings.dns)
    engine = Engine(config, resolver)
    try:
        for source in reading:
            report(source.name, await engine.judge(source.raw, envelope, stored=True))
    finally:
        await engine.close()
        if resolver:
            await resolver.close()
