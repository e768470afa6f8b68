"""The `attachments` section."""

from typing import Annotated

from pydantic import Field

from gatepost.settings.values import Count, Section, Size, Socket, Timeout


class AttachmentSettings(Section):
    unpack: bool = True
    qr_codes: bool = True
    timeout: Timeout = 10.0
    file_timeout: Timeout = 5.0
    memory: Size = 768 * 2**20
    processes: Annotated[int, Field(gt=0, le=64)] = 2
    files: Count = 100
    depth: Count = 4
    unpacked_size: Size = 64 * 2**20
    pdf_pages: Count = 30
    clamd: Socket | None = None
    clamd_timeout: Timeout = 10.0
    clamd_size: Size = 25 * 2**20
