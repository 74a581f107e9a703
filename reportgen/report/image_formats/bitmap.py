"""Screenshots and photographs."""

from __future__ import annotations

import io
import warnings

import numpy as np
import PIL.Image
import PIL.ImageFile
import PIL.ImageOps

from reportgen import limits
from reportgen.errors import InputError
from reportgen.report.document import Image

_FORMATS = ("PNG", "JPEG", "GIF", "WEBP", "TIFF", "BMP")
_HEIF_BRANDS = (b"heic", b"heix", b"hevc", b"heim", b"heis", b"mif1", b"msf1")
_PLAIN_MODES = ("1", "L", "LA", "P", "RGB", "RGBA")
_ORIENTATION = 0x0112
_MOST_PIXELS_ACROSS = 2400  # 400 dots an inch across the page
_SCREEN_DPI = 96


def read_bitmap(content: bytes, name: str) -> Image:
    """A PNG or a JPEG, since TeX and Word take no other. The file's own bytes are kept where they will do."""
    # WeasyPrint turns this on for the whole process, and half a picture would then pass.
    lenient, PIL.ImageFile.LOAD_TRUNCATED_IMAGES = PIL.ImageFile.LOAD_TRUNCATED_IMAGES, False
    try:
        with warnings.catch_warnings(action="ignore"):
            return _read(content, name)
    except PIL.Image.DecompressionBombError:
        raise _too_large(name) from None
    except InputError:
        raise
    except (OSError, SyntaxError, ValueError, EOFError, RuntimeError):
        raise InputError(f"'{name}' is not an image that can be read", "save it as PNG, JPEG, SVG or PDF") from None
    finally:
        PIL.ImageFile.LOAD_TRUNCATED_IMAGES = lenient


def _read(content: bytes, name: str) -> Image:
    picture = _opened(content)
    if picture.width * picture.height > limits.IMAGE_PIXELS:
        raise _too_large(name)
    kind = "jpeg" if picture.format in ("JPEG", "MPO", "HEIF") else "png"
    dpi = _dpi(picture)
    as_it_is = (
        picture.format in ("PNG", "JPEG")
        and picture.mode in _PLAIN_MODES
        and not (picture.format == "PNG" and content[24] > 8)  # the depth, which Pillow hides for colour
        and picture.getexif().get(_ORIENTATION, 1) == 1
        and max(picture.size) <= _MOST_PIXELS_ACROSS
    )
    if as_it_is:
        size = _millimetres(picture, dpi)
        picture.draft(None, (64, 64))
        picture.load()  # a cut-off file fails only now
        return Image(kind, content, size=size)
    profile = picture.info.get("icc_profile") if picture.mode in ("RGB", "RGBA") else None
    upright = _eight_bits(PIL.ImageOps.exif_transpose(picture) or picture, kind)
    size = _millimetres(upright, dpi)
    upright.thumbnail((_MOST_PIXELS_ACROSS, _MOST_PIXELS_ACROSS))
    file = io.BytesIO()
    upright.save(file, kind, quality=88, icc_profile=profile)
    return Image(kind, file.getvalue(), size=size)


def _opened(content: bytes) -> PIL.Image.Image:
    if content[4:8] == b"ftyp" and content[8:12] in _HEIF_BRANDS:
        from pi_heif import register_heif_opener

        register_heif_opener()
        return PIL.Image.open(io.BytesIO(content), formats=("HEIF",))
    return PIL.Image.open(io.BytesIO(content), formats=_FORMATS)


def _eight_bits(picture: PIL.Image.Image, kind: str) -> PIL.Image.Image:
    if picture.mode.startswith(("I", "F")):
        # A camera's 10 or 12 bits fill only the bottom of the 16, which would print as black.
        levels = np.nan_to_num(np.asarray(picture, dtype=float), posinf=0).clip(0)
        top = levels.max()
        full = top if picture.mode == "F" else 2 ** max(8, int(top).bit_length()) - 1
        return PIL.Image.fromarray(np.round(levels * (255 / (full or 1))).astype(np.uint8))
    if picture.mode == "L":
        return picture
    return picture.convert("RGBA" if kind == "png" and picture.has_transparency_data else "RGB")


def _dpi(picture: PIL.Image.Image) -> float:
    """The file's own where it is finer than a screen's: cameras write 72 without meaning it."""
    stated = float(picture.info.get("dpi", (0, 0))[0])
    return stated if _SCREEN_DPI < stated <= 1200 else _SCREEN_DPI


def _millimetres(picture: PIL.Image.Image, dpi: float) -> tuple[float, float]:
    return picture.width * 25.4 / dpi, picture.height * 25.4 / dpi


def _too_large(name: str) -> InputError:
    return InputError(f"'{name}' has more than {limits.IMAGE_PIXELS:,} pixels", "scale it down")
