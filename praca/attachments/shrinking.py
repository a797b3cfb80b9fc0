"""Decoding a photo into a smaller JPEG. Free of Django, so that a subprocess starts quickly."""

import io
from contextlib import suppress
from typing import IO

from PIL import Image, ImageOps

_FORMATS = ("JPEG", "PNG", "GIF", "WEBP")


def pixels_of(file: IO[bytes], side: int) -> tuple[int, int] | None:
    """How many it has, and how many must be decoded for that size. None if it is no photo."""
    try:
        with Image.open(file, formats=_FORMATS) as image:
            whole = image.width * image.height
            image.draft(None, (side, side))
            return whole, image.width * image.height
    except Exception:  # Pillow's decoders raise errors of many types on bad input.
        return None
    finally:
        file.seek(0)


def shrunk(file: IO[bytes], side: int) -> tuple[str, bytes] | None:
    """Its media type and a JPEG of it, if it decodes as a photo."""
    try:
        with Image.open(file, formats=_FORMATS) as image:
            # Many cameras write MPO: a JPEG with further frames after it.
            kind = "jpeg" if image.format == "MPO" else str(image.format).lower()
            image.draft(None, (side, side))
            small = _in_eight_bits(image)
            small.thumbnail((side, side))
            # Faulty metadata is common, and no reason to hide the picture.
            with suppress(Exception):
                ImageOps.exif_transpose(small, in_place=True)
            flat = Image.new("RGB", small.size, "white")
            flat.paste(small, mask=small if small.mode == "RGBA" else None)
    except Exception:
        return None
    jpeg = io.BytesIO()
    flat.save(jpeg, "JPEG", quality=85)
    return f"image/{kind}", jpeg.getvalue()


def _in_eight_bits(image: Image.Image) -> Image.Image:
    if image.mode.startswith("I"):
        # Converting 16-bit grey would clip nearly all of it to white.
        return image.point(lambda level: level / 257).convert("L")
    mode = "RGBA" if image.has_transparency_data else "RGB"
    return image if image.mode == mode else image.convert(mode)
