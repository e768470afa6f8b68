"""Debian's Chromium, driven by Playwright."""

import contextlib
import os
import shutil
import subprocess

from playwright.sync_api import sync_playwright

from tests.support import debian

# It must ask nothing of anyone but the server under test.
_QUIET = (
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
)


def install():
    """Unlike the mail servers it is really installed, as it finds its libraries and fonts by fixed paths."""
    if shutil.which("chromium"):
        return
    if os.geteuid() != 0 or not shutil.which("apt-get"):
        raise debian.Unavailable("chromium is missing, and only root can install it: apt-get install chromium")
    environment = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
    for step in (["update"], ["install", "--yes", "--no-install-recommends", "chromium", "fonts-ipafont-gothic"]):
        done = subprocess.run(["apt-get", "-q", *step], env=environment, capture_output=True, text=True)
        if done.returncode:
            raise debian.Unavailable(f"chromium could not be installed: {done.stderr.strip()}")


@contextlib.contextmanager
def chromium():
    if not (program := shutil.which("chromium")):
        debian.unavailable("chromium is not installed: `make test` installs it, as root")
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=program, args=_QUIET) as browser:
        yield browser
