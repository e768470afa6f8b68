"""The labelled mail that is kept beside the clone. Its links are hostile: never open or resolve them."""

import os
import tarfile
from pathlib import Path

from tests.support.debian import unavailable

SHARED = Path(os.environ.get("GATEPOST_SHARED", Path(__file__).resolve().parents[3] / "shared"))


def unpack(name, folder, every=1):
    """Write every Nth message of a set under `folder`, as SET/LABEL/FILE.eml, and return the sorted paths."""
    archive = SHARED / "corpus" / f"{name}.tar.xz"
    if not archive.exists():
        unavailable(f"{archive} is missing: set GATEPOST_SHARED to the folder that holds corpus/")
    with tarfile.open(archive, "r|xz") as members:
        messages = {m.name: members.extractfile(m).read() for m in members if m.isfile() and m.name.endswith(".eml")}
    paths = []
    for member in sorted(messages)[::every]:
        path = Path(folder, *(part for part in Path(member).parts if part not in ("/", "..")))
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(messages[member])
        paths.append(path)
    return paths


def on_the_wire(raw):
    """A stored message as SMTP carries it: every line, the last too, ends in CRLF."""
    raw = raw.replace(b"\r\n", b"\n").replace(b"\r", b"\n").replace(b"\n", b"\r\n")
    return raw if raw.endswith(b"\r\n") else raw + b"\r\n"
