"""Small messages, written as bytes so that a test can break any rule."""

from gatepost.mail.parse import parse


def part(body, content_type="text/plain; charset=utf-8", *fields):
    head = "".join(f"{field}\r\n" for field in (f"Content-Type: {content_type}", *fields))
    return head.encode() + b"\r\n" + (body.encode() if isinstance(body, str) else body)


def multipart(subtype, *parts, boundary="b"):
    line = f"--{boundary}".encode()
    body = b"".join(line + b"\r\n" + each + b"\r\n" for each in parts) + line + b"--\r\n"
    return part(body, f'multipart/{subtype}; boundary="{boundary}"')


def page(html):
    return parse(part(html, "text/html; charset=utf-8"))
