"""Pieces of the scripts that the tests run."""

import textwrap

import tifffile

from gamut_plugin.colour.rgb_spaces import named_profile

ADOBE = named_profile("AdobeRGB").data
LOAD = 'image = pdb.gimp_file_load("in.tif", "in.tif"); layer = image.active_layer\n'


def flattened(script, steps):
    script(LOAD + textwrap.dedent(steps) + '\npdb.gimp_file_save(image, image.flatten(), "out.tif", "out.tif")')
    return tifffile.imread("out.tif")
