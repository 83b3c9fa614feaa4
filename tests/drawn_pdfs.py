"""Small PDFs from a content stream, with a stock of resources that any of them may use."""

import io

import numpy as np
import pikepdf
from pikepdf import Array, Dictionary, Name
from PIL import Image

RECIPE = 0.2, 0.4, 0.6, 0.8
"""Of every picture and pattern below, unless it says otherwise."""


def resources(pdf):
    def image(data, space, **more):
        keys = {"Width": 8, "Height": 8, "BitsPerComponent": 8, "ColorSpace": space} | more
        return pdf.make_stream(data, Subtype=Name.Image, **keys)

    def ramp(start, end):
        return Dictionary(FunctionType=2, Domain=[0, 1], N=1, C0=list(start), C1=list(end))

    def separation(name):
        return Array([Name.Separation, Name(name), Name.DeviceCMYK, ramp((0, 0, 0, 0), (0, 0.2, 0.8, 0.1))])

    def tiling(content, kind):
        keys = {"PatternType": 1, "PaintType": kind, "TilingType": 1, "XStep": 8, "YStep": 8}
        return pdf.make_stream(content, BBox=[0, 0, 8, 8], Resources=Dictionary(), **keys)

    inks, jpeg = bytes(round(255 * ink) for ink in RECIPE), io.BytesIO()
    Image.new("CMYK", (8, 8), tuple(inks)).save(jpeg, "JPEG", quality=100)
    as_cmyk = pdf.make_stream(b"{ pop 0 0 0 }", FunctionType=4, Domain=[0, 1] * 2, Range=[0, 1] * 4)
    shading = Dictionary(ShadingType=2, ColorSpace=Name.DeviceCMYK, Coords=[0, 0, 72, 0], Function=ramp(RECIPE, RECIPE))
    half = pdf.make_stream(b".5 g 0 0 72 72 re f", Subtype=Name.Form, BBox=[0, 0, 72, 72])
    half.Group = Dictionary(S=Name.Transparency, CS=Name.DeviceGray)
    glyphs = Dictionary(
        plain=pdf.make_stream(b"1 0 0 0 1 1 d1 0 0 1 1 re f"),
        coloured=pdf.make_stream(b"1 0 d0 .2 .4 .6 .8 k 0 0 1 1 re f"),
    )
    squares = Dictionary(
        Type=Name.Font,
        Subtype=Name.Type3,
        FontBBox=[0, 0, 1, 1],
        FontMatrix=[1, 0, 0, 1, 0, 0],
        CharProcs=glyphs,
        Encoding=Dictionary(Differences=[97, Name.plain, Name.coloured]),
        FirstChar=97,
        LastChar=98,
        Widths=[1, 1],
    )
    return Dictionary(
        ColorSpace=Dictionary(
            Gold=separation("/Gold"),
            All=separation("/All"),
            Nothing=separation("/None"),
            Magenta=separation("/Magenta"),
            Duo=Array([Name.DeviceN, Array([Name.Cyan, Name.Gold]), Name.DeviceCMYK, as_cmyk]),
            Tiles=Array([Name.Pattern, Name.DeviceCMYK]),
        ),
        ExtGState=Dictionary(
            Over=Dictionary(OP=True, op=True, OPM=1),
            OverAll=Dictionary(OP=True, op=True, OPM=0),
            Half=Dictionary(ca=0.5),
            Multiply=Dictionary(BM=Name.Multiply),
            Screen=Dictionary(BM=Name.Screen),
            Masked=Dictionary(SMask=Dictionary(S=Name.Luminosity, G=half)),
        ),
        XObject=Dictionary(
            Inks=image(inks * 64, Name.DeviceCMYK),
            Deep=image((np.tile(list(inks), 64) * 257).astype(">u2").tobytes(), Name.DeviceCMYK, BitsPerComponent=16),
            Jpeg=image(jpeg.getvalue(), Name.DeviceCMYK, Filter=Name.DCTDecode, Decode=[1, 0] * 4),
            Indexed=image(b"\1" * 64, Array([Name.Indexed, Name.DeviceCMYK, 1, bytes(4) + inks])),
            Faint=image(inks * 64, Name.DeviceCMYK, SMask=image(b"\x80" * 64, Name.DeviceGray)),
            Grey=image(b"\x33" * 64, Name.DeviceGray),
            Rgb=image(b"\xff\0\0" * 64, Name.DeviceRGB),
        ),
        Shading=Dictionary(Even=shading),
        Pattern=Dictionary(
            Shaded=Dictionary(PatternType=2, Shading=shading),
            Tiled=tiling(b".2 .4 .6 .8 k 0 0 8 8 re f", 1),
            Stencil=tiling(b"0 0 8 8 re f", 2),
            RgbTiles=tiling(b"1 0 0 rg 0 0 8 8 re f", 1),
        ),
        Font=Dictionary(
            Squares=pdf.make_indirect(squares),
            Helvetica=Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Helvetica),
        ),
    )


def draw_pdf(path, *contents, size=(72, 72), intent=None, **page_keys):
    """A page for each content stream. `intent` is a profile's bytes."""
    with pikepdf.new() as pdf:
        for content in contents:
            page = pdf.add_blank_page(page_size=size)
            page.Contents, page.Resources = pdf.make_stream(content.encode()), resources(pdf)
            for key, value in page_keys.items():
                page[f"/{key}"] = value
        if intent:
            profile = pdf.make_stream(intent, N=4)
            pdf.Root.OutputIntents = Array([Dictionary(S=Name.GTS_PDFX, DestOutputProfile=profile)])
        pdf.save(path)
    return path
