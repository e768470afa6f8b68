"""A running proxy with a Sink behind it."""

import contextlib
import datetime
import smtplib

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from tests.support.dns import DnsServer, TableResolver
from tests.support.mail import SITE
from tests.support.ports import HOST, free_port
from tests.support.service import Gatepost
from tests.support.sink import Sink
from tests.system.site import transact


class Proxied:
    def __init__(self, folder, sink=None, proxy=None, **settings):
        self.sink, self.dns, self.port = sink or Sink(), TableResolver(), free_port()
        door = {"listen": f"{HOST}:{self.port}", "upstream": self.sink.address, **(proxy or {})}
        self._folder, self._settings = folder, SITE | {"workers": 1, "proxy": door} | settings

    def __enter__(self):
        with contextlib.ExitStack() as stack:
            stack.enter_context(self.sink)
            dns = {"nameservers": [stack.enter_context(DnsServer(self.dns)).address], "timeout": 10}
            self.gatepost = stack.enter_context(Gatepost(self._folder, self._settings | {"dns": dns}))
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *_):
        self._stack.close()

    def connect(self, source=HOST, port=None):
        client = smtplib.SMTP(HOST, port or self.port, "mail.shop.example", 30, (source, 0))
        client.command_encoding = "latin-1"
        client.ehlo()
        return contextlib.closing(client)

    def send(self, raw, *to, sender="ann@shop.example", **connection):
        with self.connect(**connection) as client:
            return transact(client, raw, to or ["bob@example.org"], sender)

    def held(self):
        return self.gatepost.held()


def certificate(folder):
    """A file with a key and its self-signed certificate for localhost."""
    key, name = ec.generate_private_key(ec.SECP256R1()), x509.Name.from_rfc4514_string("CN=localhost")
    now, day = datetime.datetime.now(datetime.UTC), datetime.timedelta(1)
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
    builder = builder.add_extension(x509.SubjectAlternativeName([x509.DNSName("localhost")]), critical=False)
    pem, path = serialization.Encoding.PEM, folder / "localhost.pem"
    private = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    path.write_bytes(private + builder.sign(key, hashes.SHA256()).public_bytes(pem))
    return path
