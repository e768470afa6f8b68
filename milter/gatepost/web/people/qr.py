"""A QR code as an SVG path, so that the key in it goes to no other server."""

import numpy as np
import zxingcpp


def qr_path(text: str) -> tuple[int, str]:
    """The length of its side, and the path of its dark squares."""
    code = zxingcpp.create_barcode(text, zxingcpp.BarcodeFormat.QRCode)
    picture = np.asarray(code.to_image())
    return len(picture), "".join(f"M{x} {y}h1v1h-1z" for y, x in np.argwhere(picture == 0))
