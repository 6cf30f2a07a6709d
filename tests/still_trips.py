"""Small pictures, and their trip through a file and back."""

import numpy as np
import OpenEXR

from clips import small_photo
from screenmatch import DISPLAYS
from screenmatch.media.colour_tags.icc import make_profile
from screenmatch.media.stills import read_still, write_still

PHOTO = small_photo()
RAMP = np.tile(np.linspace(0, 255, 90).astype(np.uint8), (60, 1))
RGBA = np.dstack([PHOTO, RAMP])
P3 = make_profile(DISPLAYS["display-p3"])


def copied(source, suffix=None, **options):
    output = source.with_name(f"out{suffix or source.suffix}")
    write_still(output, read_still(source, **options), overwrite=True)
    return output


def distance(first, second):
    assert first.shape == second.shape
    return np.abs(first.astype(float) - second).mean()


def exr(path, channels, **header):
    planes = {name: np.ascontiguousarray(plane) for name, plane in channels.items()}
    OpenEXR.File(header, planes).write(str(path))
    return path


def exr_channels(path, part=0):
    channels = OpenEXR.File(str(path), separate_channels=True).parts[part].channels
    return {name: channel.pixels for name, channel in channels.items()}
