"""Puts pictures inside the page."""

import base64
import io

from PIL import Image


def jpeg_address(image: Image.Image, quality: int) -> str:
    """Colour is kept at full resolution, since texture in vivid colours is what the page is there to show."""
    file = io.BytesIO()
    image.save(file, "JPEG", quality=quality, subsampling=0)
    return "data:image/jpeg;base64," + base64.b64encode(file.getvalue()).decode()
