import os
import re
import shutil
import struct
import subprocess
import zlib
from dataclasses import replace

import pytest
from picture_makers import (
    exif_block,
    jpeg_with_resources,
    noise,
    pillow_bytes,
    png_bytes,
    read,
    resource,
    tiff_bytes,
    written,
)
from PIL import Image, IptcImagePlugin
from PIL.ExifTags import GPS, IFD, Base
from PIL.TiffImagePlugin import IFDRational

from gamut_plugin.files import Picture, description_from_exiv2, from_pillow, read_picture, with_metadata
from gamut_plugin.options.record import Record
from gamut_plugin.picture.description import texts_of

XMP = """<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?>
<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description xmlns:t="http://ns.adobe.com/tiff/1.0/" t:Orientation="6"/>
<rdf:Description xmlns:dc="http://purl.org/dc/elements/1.1/">
<dc:creator><rdf:Seq><rdf:li>Zoë</rdf:li><rdf:li>Łukasz</rdf:li></rdf:Seq></dc:creator>
<dc:rights><rdf:Alt><rdf:li xml:lang="de">Rechte</rdf:li><rdf:li xml:lang="x-default">© Z &amp; Ł</rdf:li></rdf:Alt>
</dc:rights>
<dc:source><rdf:Description><dc:creator>The maker of a layer</dc:creator></rdf:Description></dc:source>
</rdf:Description></rdf:RDF></x:xmpmeta>
<?xpacket end="w"?>""".encode()
IPTC = b"\x1c\2\0\0\2\0\4" + b"\x1c\2\x50\0\3Zo\xeb" + b"\x1c\2\x74\0\4\xc2\xa9 Z"


def with_xmp(format, xmp=XMP, **options):
    if format == "PNG":
        return png_bytes(noise(), iTXt=b"XML:com.adobe.xmp" + bytes(5) + xmp)
    if format == "TIFF":
        return tiff_bytes(noise(), extratags=[(700, "B", len(xmp), xmp)])
    return pillow_bytes(noise(), format, xmp=xmp, **options)


@pytest.mark.parametrize("format", ["JPEG", "PNG", "TIFF", "WEBP", "AVIF", "HEIF"])
def test_credits_and_orientation_in_xmp_alone(tmp_path, format):
    picture = read(tmp_path, with_xmp(format))
    assert (picture.author, picture.copyright) == ("Zoë; Łukasz", "© Z & Ł")
    assert picture.pixels.shape[:2] == ((21, 34) if format in ("AVIF", "HEIF") else (34, 21))


def test_exif_outranks_xmp(tmp_path):
    picture = read(tmp_path, with_xmp("JPEG", exif=exif_block({Base.Orientation: 1, Base.Artist: "Ann"})))
    assert (picture.pixels.shape[:2], picture.author, picture.copyright) == ((21, 34), "Ann", "© Z & Ł")


def test_credits_in_iptc_alone(tmp_path):
    jpeg = jpeg_with_resources(resource(0x425, b"x", b"ab") + resource(0x404, IPTC))
    for data in (jpeg, tiff_bytes(noise(), extratags=[(33723, "I", len(IPTC) // 4, IPTC)])):
        picture = read(tmp_path, data)
        assert (picture.author, picture.copyright) == ("Zoë", "© Z")


@pytest.mark.parametrize(
    "xmp", [XMP[:300], b"\xff\xfe\0", b'<!DOCTYPE a [<!ENTITY b "c">]>' + XMP, b"<!DOC\0TYPE a []>" + XMP]
)
def test_broken_xmp_costs_only_its_captions(tmp_path, xmp):
    picture = read(tmp_path, with_xmp("PNG", xmp))
    assert (picture.pixels.shape[:2], picture.author) == ((21, 34), None)


DESCRIBED = """<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description xmlns:d="http://purl.org/dc/elements/1.1/" xmlns:a="http://ns.adobe.com/xap/1.0/" a:Rating="4"
 xmlns:p="http://ns.adobe.com/photoshop/1.0/" p:City="Tromsø" p:Credit="An Agency" p:ICCProfile="sRGB"
 xmlns:e="http://ns.adobe.com/exif/1.0/" e:GPSLatitude="69,39.0N"
 xmlns:t="http://ns.adobe.com/tiff/1.0/" t:Orientation="6">
<d:title><rdf:Alt><rdf:li xml:lang="de">Blatt</rdf:li><rdf:li xml:lang="x-default">Leaf (é)</rdf:li></rdf:Alt></d:title>
<d:description><rdf:Alt><rdf:li xml:lang="x-default">Red &amp; &lt;gold&gt;</rdf:li></rdf:Alt></d:description>
<d:subject><rdf:Bag><rdf:li>autumn</rdf:li><rdf:li>höst</rdf:li></rdf:Bag></d:subject>
</rdf:Description></rdf:RDF></x:xmpmeta>""".encode()
CAMERA = {
    Base.Model: "Z 6",
    Base.Artist: "Ann Author",
    Base.ImageDescription: "OLYMPUS",
    IFD.Exif: {
        Base.DateTimeOriginal: "2024:10:05 14:30:00",
        Base.ExposureTime: IFDRational(1, 8000),
        Base.ExposureBiasValue: IFDRational(-2, 3),
        Base.FNumber: IFDRational(0, 0),
        Base.BodySerialNumber: "SERIAL",
    },
    IFD.GPSInfo: {
        GPS.GPSLatitudeRef: "N",
        GPS.GPSLatitude: (69.0, 39.0, 1.25),
        GPS.GPSAltitudeRef: b"\1",
        GPS.GPSProcessingMethod: b"ASCII\0\0\0GPS",
    },
}
WRITTEN = ["jpeg", "png", "tiff"]


@pytest.fixture
def photo(tmp_path):
    return read(tmp_path, pillow_bytes(noise(), "JPEG", xmp=DESCRIBED, exif=exif_block(CAMERA)))


@pytest.mark.parametrize("format", WRITTEN)
def test_all_is_kept_as_pillow_reads_it(tmp_path, photo, format):
    recorded = replace(photo, record=Record.parse("{}"))
    path, notes = written(tmp_path, with_metadata(recorded, "all"), format)
    with Image.open(path) as image:
        exif, packet = image.getexif(), image.info["xmp"].decode()
        below, place = exif.get_ifd(IFD.Exif), exif.get_ifd(IFD.GPSInfo)
    assert (exif[Base.Model], below[Base.DateTimeOriginal], notes) == ("Z 6", "2024:10:05 14:30:00", ())
    assert (float(below[Base.ExposureTime]), float(below[Base.ExposureBiasValue])) == (1 / 8000, -2 / 3)
    assert (place[GPS.GPSLatitude], place[GPS.GPSAltitudeRef]) == ((69, 39, 1.25), b"\1")
    assert all(text in packet for text in ("Blatt", "höst", "Tromsø", "69,39.0N", "<xmp:Rating>4<"))
    assert not any(text in path.read_bytes() for text in (b"SERIAL", b"Orientation", b"sRGB", b"OLYMPUS"))
    back = read_picture(path)
    assert (back.description.title, back.description.caption) == ("Leaf (é)", "Red & <gold>")
    assert back.description.tags.items() >= photo.description.tags.items() and back.record == recorded.record


@pytest.mark.parametrize("format", WRITTEN)
@pytest.mark.parametrize(
    ("asked", "kept"),
    [(None, {"Ann Author", "An Agency", "autumn", "Z 6"}), ("credits", {"Ann Author", "An Agency"}), ("none", set())],
)
def test_the_place_is_kept_only_with_all(tmp_path, photo, format, asked, kept):
    path, _ = written(tmp_path, with_metadata(photo, asked), format)
    sought = "Ann Author", "An Agency", "autumn", "Z 6", "Tromsø", "69,39"
    assert {text for text in sought if text.encode() in path.read_bytes()} == kept
    with Image.open(path) as image:
        assert IFD.GPSInfo not in image.getexif()


@pytest.mark.parametrize("format", ["jpeg", "tiff"])
def test_iptc_comes_out_as_iptc_and_as_xmp(tmp_path, format):
    datasets = {(2, 120): b"A caption", (2, 110): b"An Agency", (2, 25): b"ramp", (2, 55): b"20241005"}
    block = b"".join(struct.pack(">BBBH", 0x1C, *key, len(text)) + text for key, text in datasets.items())
    path, _ = written(tmp_path, read(tmp_path, jpeg_with_resources(resource(0x404, block))), format)
    with Image.open(path) as image:
        assert IptcImagePlugin.getiptcinfo(image).items() >= datasets.items()
        assert b"<photoshop:DateCreated>2024-10-05<" in image.info["xmp"]


def test_what_a_jpeg_has_no_room_for_is_named(tmp_path):
    described = description_from_exiv2({"Xmp.dc.subject": [f"word {n}" for n in range(5000)], "Xmp.dc.title": ["T"]})
    path, notes = written(tmp_path, Picture(noise(), "rgb", description=described), "jpeg")
    assert "dc:subject is too long" in notes[0]
    assert read_picture(path).description.title == "T"


def test_an_editors_tags_as_text():
    described = description_from_exiv2(
        {
            "Xmp.dc.title": ['lang="x-default" Leaf'],
            "Iptc.Application2.ObjectName": ["An older title"],
            "Iptc.Application2.Keywords": ["a", "b"],
            "Exif.Photo.FNumber": ["28/10"],
            "Exif.Photo.Flash": ["nonsense"],
            "Xmp.xmpMM.History": ["private"],
        }
    )
    assert (described.title, texts_of(described.properties["dc:subject"])) == ("Leaf", ["a", "b"])
    assert (len(described.properties), described.tags) == (2, {"FNumber": (5, 1, struct.pack("<II", 14, 5))})


def test_a_pillow_image_brings_its_description(tmp_path, photo):
    with Image.open(tmp_path / "picture.dat") as image:
        described = from_pillow(image).description
    assert (described.title, described.tags) == ("Leaf (é)", photo.description.tags)


def test_blocks_in_a_pngs_text_chunks(tmp_path):
    def raw(kind, block):
        digits = "\n".join(block[start : start + 36].hex() for start in range(0, len(block), 36))
        return f"Raw profile type {kind}\0".encode(), f"\n{kind}\n{len(block):8}\n{digits}\n".encode()

    name, text = raw("exif", exif_block({Base.Orientation: 6, Base.Artist: "Ann"}))
    picture = read(
        tmp_path, png_bytes(noise(), zTXt=name + b"\0" + zlib.compress(text), tEXt=b"".join(raw("iptc", IPTC)))
    )
    assert (picture.pixels.shape[:2], picture.author, picture.copyright) == ((34, 21), "Ann", "© Z")


@pytest.mark.parametrize(
    ("jfif", "exif", "photoshop", "xmp", "expected"),
    [
        (72, 300, 300, 0, 300),
        (96, 240, 0, 0, 240),
        (0, 0, 300, 0, 300),
        (72, 72, 0, 360, 360),
        (300, 72, 0, 0, 300),
        (150, 300, 0, 0, 150),
        (300, 299.75, 0, 0, 299.75),
        (72, 0, 0, 0, 72),
    ],
)
def test_the_resolution_has_one_rule_of_rank(tmp_path, jfif, exif, photoshop, xmp, expected):
    block = resource(1005, struct.pack(">IHH", photoshop << 16, 2, 2) * 2)
    packet = XMP.replace(b't:Orientation="6"', b't:XResolution="%d/1" t:ResolutionUnit="2"' % xmp)
    data = jpeg_with_resources(block, dpi=(jfif, jfif), exif=exif_block({Base.XResolution: exif}), xmp=packet)
    assert read(tmp_path, data).dpi == (expected, expected)


PRIVATE = """<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description xmlns:c="http://iptc.org/std/Iptc4xmpCore/1.0/xmlns/" xmlns:d="http://purl.org/dc/elements/1.1/"
 xmlns:e="http://iptc.org/std/Iptc4xmpExt/2008-02-29/" xmlns:l="http://ns.adobe.com/lightroom/1.0/"
 xmlns:p="http://ns.adobe.com/photoshop/1.0/" p:Instructions="Slim her down" p:Credit="LONG" p:Headline="LONG">
<c:CreatorContactInfo rdf:parseType="Resource"><c:CiAdrExtadr>9 Mill Lane</c:CiAdrExtadr></c:CreatorContactInfo>
<e:PersonInImage><rdf:Bag><rdf:li>Mia Berg</rdf:li></rdf:Bag></e:PersonInImage>
<d:subject><rdf:Bag><rdf:li>Mia Berg</rdf:li><rdf:li>wedding</rdf:li></rdf:Bag></d:subject>
<l:hierarchicalSubject><rdf:Bag><rdf:li>People|Mia Berg</rdf:li></rdf:Bag></l:hierarchicalSubject>
<d:title><rdf:Alt><rdf:li xml:lang="x-default">LONG</rdf:li></rdf:Alt></d:title>
</rdf:Description></rdf:RDF></x:xmpmeta>""".replace("LONG", "très long " * 40).encode()


@pytest.mark.parametrize("format", WRITTEN)
@pytest.mark.parametrize("asked", [None, "all"])
def test_addresses_people_and_instructions_are_kept_only_when_asked_for(tmp_path, format, asked):
    data = written(tmp_path, with_metadata(read(tmp_path, with_xmp("JPEG", PRIVATE)), asked), format)[0].read_bytes()
    assert [text in data for text in (b"Mill Lane", b"Mia Berg", b"Slim her")] == [asked == "all"] * 3
    assert b"wedding" in data


@pytest.mark.skipif(not shutil.which("exiftool") and not os.environ.get("CI"), reason="no exiftool")
def test_exiftool_finds_no_fault(tmp_path, photo):
    private = read(tmp_path, with_xmp("JPEG", PRIVATE))
    inks = replace(photo, pixels=noise(4), model="cmyk", dpi=(300, 300))
    paths = []
    for number, picture in enumerate([photo, private, inks, Picture(noise(1), "grey")]):
        (folder := tmp_path / str(number)).mkdir()
        picture = with_metadata(replace(picture, record=Record.parse("{}")), "all")
        paths += [written(folder, picture, format)[0] for format in WRITTEN if (format, number) != ("png", 2)]
    said = subprocess.run(["exiftool", "-validate", "-warning", "-a", *paths], capture_output=True, text=True).stdout
    # exiftool knows only baseline TIFF's colour models, so it says this of every CMYK TIFF.
    assert re.findall("^Warning *: (.*)", said, re.M) == ["Invalid value for IFD0 tag 0x0106 PhotometricInterpretation"]
    assert said.count(": OK") == len(paths) - 1


def test_a_cmyk_jpeg_states_its_resolution_where_scribus_looks(tmp_path):
    path, _ = written(tmp_path, Picture(noise(4), "cmyk", dpi=(300, 240.5)), "jpeg")
    with Image.open(path) as image:
        stated = image.info["photoshop"][1005]
    assert (stated["XResolution"], stated["YResolution"]) == (300, 240.5)


def test_a_density_with_no_unit_keeps_the_pictures_shape(tmp_path):
    jpeg, gif = pillow_bytes(noise(), "JPEG"), pillow_bytes(noise(), "GIF")
    for data in (
        png_bytes(noise(), pHYs=struct.pack(">IIB", 2, 1, 0)),
        jpeg[:13] + struct.pack(">BHH", 0, 2, 1) + jpeg[18:],
        tiff_bytes(noise(), resolution=(2, 1), resolutionunit="NONE"),
        gif[:12] + bytes([17]) + gif[13:],
    ):
        assert read(tmp_path, data).dpi == (600, 300)
    assert read(tmp_path, png_bytes(noise(), pHYs=struct.pack(">IIB", 5, 5, 0))).dpi is None
