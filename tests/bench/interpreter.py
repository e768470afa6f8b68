"""Debian's build of this Python. Unlike one from pyenv, it has profile-guided optimisation."""

import os
import platform
import subprocess
import sys
import sysconfig
from pathlib import Path

import gatepost

_DEBIANS = Path("/usr/bin/python{}.{}".format(*sys.version_info))


def commands():
    """By name, each way to run Gatepost with the packages of this environment."""
    found = {f"Python {platform.python_version()}": (sys.executable, "-m", "gatepost")}
    if Path("/etc/debian_version").exists() and _DEBIANS.exists() and not _DEBIANS.samefile(sys.executable):
        path = os.pathsep.join((str(Path(gatepost.__file__).parents[1]), sysconfig.get_path("purelib")))
        version = subprocess.check_output([_DEBIANS, "--version"], text=True).strip()
        found[f"Debian's {version}"] = ("env", f"PYTHONPATH={path}", str(_DEBIANS), "-S", "-m", "gatepost")
    return found
