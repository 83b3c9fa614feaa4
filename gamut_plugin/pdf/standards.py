"""What PDF/X-1a:2001 (ISO 15930-1) and PDF/X-4 (ISO 15930-7) ask of a document that holds only opaque pictures."""

import uuid
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import TYPE_CHECKING

from .. import __version__
from ..colour.icc import Profile
from ..errors import SettingError

if TYPE_CHECKING:
    from pikepdf import Pdf, Stream

_PDFX, _PDFX_ID = "{http://ns.adobe.com/pdfx/1.3/}", "{http://www.npes.org/pdfx/ns/id/}"


@dataclass(frozen=True)
class Standard:
    pdf_version: str
    keys: dict[str, str]
    """By which a document claims it. An ordinary PDF has none."""


X_1A = Standard("1.3", {"GTS_PDFXVersion": "PDF/X-1:2001", "GTS_PDFXConformance": "PDF/X-1a:2001"})
X_4 = Standard("1.6", {"GTS_PDFXVersion": "PDF/X-4"})
ORDINARY = Standard("1.6", {})


def standard_for(profile: Profile | None, asked: str | None) -> Standard:
    """For values in `profile`. It refuses a standard that is asked for and cannot be met."""
    if profile is None or not profile.is_printer:
        if asked:
            raise SettingError(
                "PDF/X holds a printer's own values, with that printer's ICC profile. "
                "Name the profile with --to and ask for no RGB result, or leave out --pdf-x."
            )
        return ORDINARY
    obstacle = "is for an RGB printer" if profile.model == "rgb" else "is of ICC version 4" * (profile.data[8] > 2)
    if asked == "1a" and obstacle:
        raise SettingError(f"{profile.label} {obstacle}, which PDF/X-1a does not allow. Ask for --pdf-x 4.")
    return X_4 if obstacle or asked == "4" else X_1A


def declare(pdf: "Pdf", standard: Standard, title: str, author: str | None, copyright: str | None) -> None:
    """Writes the same facts in the document's information, which X-1a reads, and in XMP, which X-4 reads."""
    from pikepdf import Name

    now, maker = datetime.now(UTC).replace(microsecond=0), f"gamutmap {__version__}"
    title, author, copyright = (_plain(text or "") for text in (title, author, copyright))
    title = title or "Untitled"
    with pdf.open_metadata(set_pikepdf_as_editor=False, update_docinfo=False) as xmp:
        xmp["dc:title"], xmp["dc:format"], xmp["xmp:CreatorTool"] = title, "application/pdf", maker
        xmp["pdf:Producer"], xmp["pdf:Trapped"] = maker, "False"
        xmp["xmpMM:VersionID"], xmp["xmpMM:RenditionClass"] = "1", "default"
        for key in ("xmp:CreateDate", "xmp:ModifyDate", "xmp:MetadataDate"):
            xmp[key] = now.isoformat()
        for key in ("xmpMM:DocumentID", "xmpMM:InstanceID"):
            xmp[key] = f"uuid:{uuid.uuid4()}"
        for key, value in standard.keys.items():
            xmp[(_PDFX_ID if standard is X_4 else _PDFX) + key] = value
        if author:
            xmp["dc:creator"] = [author]
        if copyright:
            xmp["dc:rights"] = copyright
    date = now.strftime("D:%Y%m%d%H%M%S+00'00'")
    facts = {
        "Title": title,
        "Author": author,
        "Creator": maker,
        "Producer": maker,
        "CreationDate": date,
        "ModDate": date,
    }
    for key, value in (facts | standard.keys).items():
        if value:
            pdf.docinfo[f"/{key}"] = value
    pdf.docinfo.Trapped = Name("/False")


def add_output_intent(pdf: "Pdf", profile: Profile) -> None:
    from pikepdf import Array, Dictionary, Name

    intent = Dictionary(
        Type=Name.OutputIntent,
        S=Name.GTS_PDFX,
        OutputConditionIdentifier="Custom",  # Any other name would claim a condition in a public registry.
        OutputCondition=_plain(profile.description),
        Info=_plain(profile.description),
        DestOutputProfile=profile_stream(pdf, profile),
    )
    pdf.Root.OutputIntents = Array([pdf.make_indirect(intent)])


def profile_stream(pdf: "Pdf", profile: Profile) -> "Stream":
    return pdf.make_stream(profile.data, N=profile.channels)


def _plain(text: str) -> str:
    """One line. XML cannot hold control characters, nor the stray bytes of a file's name."""
    return " ".join("".join(each if each.isprintable() else " " for each in text).split())
