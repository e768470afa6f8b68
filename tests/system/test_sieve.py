"""contrib/sieve, run by Dovecot's own interpreter on mail that Gatepost has marked."""

import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from tests.support import debian
from tests.system.messages import GTUBE, mail
from tests.system.site import Site

SCRIPT = Path(__file__).resolve().parents[2] / "contrib/sieve/gatepost.sieve"


def actions(raw):
    """What the script would do with a message, as sieve-test prints it."""
    dovecot = debian.need("dovecot-sieve", root=True)
    # Dovecot refuses to handle mail as root, and its stand-in user cannot enter pytest's tmp_path.
    with tempfile.TemporaryDirectory(prefix="gatepost-sieve-") as folder:
        shutil.chown(folder, "nobody")
        shutil.copy(SCRIPT, folder)
        Path(folder, "message").write_bytes(raw)
        done = subprocess.run(
            ["sieve-test", "-O", "-l", f"maildir:{folder}/Maildir", SCRIPT.name, "message"],
            cwd=folder,
            env=dovecot.environment | {"HOME": folder, "USER": "nobody"},
            user="nobody",
            group="nogroup",
            capture_output=True,
            text=True,
        )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_tagged_mail_goes_to_junk_and_ham_to_the_inbox(tmp_path):
    with Site("asyncio-tcp", tmp_path) as site:
        site.send(mail(GTUBE))
        [spam] = site.delivered()
        site.send(mail())
        [ham] = site.delivered()
    assert re.findall(r"folder: (\w+)", actions(spam.data)) == ["Junk"]
    assert re.findall(r"folder: (\w+)", actions(ham.data)) == ["INBOX"]


def test_doubtful_mail_is_labelled_in_the_inbox():
    done = actions(mail(headers=b"X-Gatepost-Verdict: unsure\r\n"))
    assert re.findall(r"folder: (\w+)", done) == ["INBOX"]
    assert set(re.findall(r"\w+", re.search("flags: (.*)", done)[1].lower())) == {"unsure", "flagged", "mailflagbit1"}
