"""Parses content streams into operators and their operands, within the limits on their size."""

from collections.abc import Sequence
from typing import Any, cast

from pikepdf import ContentStreamInlineImage, Name, Stream, parse_content_stream

from ..files.refusals import DAMAGED, Refusal
from . import limits
from .marks import Mark
from .objects import entry, name
from .opening import REPAIRED, PdfFile

Step = tuple[bytes, Sequence[Any]]


class Walk:
    """What the interpreters of one page share: the parsed forms, the marks so far, and the steps that are left."""

    def __init__(self, file: PdfFile) -> None:
        self.file, self.steps_left = file, limits.MOST_STEPS
        self.marks: list[Mark] = []
        self._forms: dict[object, list[Step]] = {}
        self._costs: dict[object, int] = {}

    def parsed(self, streams: list[Stream]) -> list[Step]:
        """A page's streams are one, and may be split anywhere between two tokens."""
        parts, size = [], 0
        self.file.pdf.get_warnings()  # It forgets those of other objects.
        for stream in streams:
            parts.append(stream.read_bytes())
            if (size := size + len(parts[-1])) > limits.MOST_STREAM_BYTES:
                raise limits.too_many_steps()
        content = b"\n".join(parts)
        if len(content) > 2 * limits.MOST_STEPS and sum(map(content.count, b" \n\r")) > 4 * limits.MOST_STEPS:
            raise limits.too_many_steps()
        whole = streams[0] if len(streams) == 1 else Stream(self.file.pdf, content)
        try:
            steps: list[Step] = [
                (b"BI", [self._inline_image(step)])
                if isinstance(step, ContentStreamInlineImage)
                else (step.operator.unparse(), cast(Sequence[Any], step.operands))
                for step in parse_content_stream(whole)
            ]
        except (TypeError, AttributeError) as error:  # pikepdf's word for an operator inside an array or an image.
            raise ValueError(error) from error
        # qpdf only warns, even when it stops before the end, and the rest of the page would be lost unseen.
        warnings = self.file.pdf.get_warnings()
        if any("too many errors" in warning for warning in warnings):
            raise Refusal(DAMAGED)
        if warnings and REPAIRED not in self.file.notes:
            self.file.notes += (REPAIRED,)
        return steps

    def form_steps(self, form: Stream) -> list[Step]:
        if form.objgen not in self._forms:
            self._forms[form.objgen] = self.parsed([form])
        return self._forms[form.objgen]

    def cost(self, steps: list[Step], resources: Any, depth: int = 0) -> int:
        """How many steps running these takes. Counting first refuses at once forms that multiply each other."""
        if depth > limits.MOST_NESTING:
            raise limits.too_deep()
        total = len(steps)
        for operator, operands in steps:
            if operator == b"Do" and operands and isinstance(operands[-1], Name):
                form = entry(resources, "/XObject", operands[-1])
                if isinstance(form, Stream) and name(entry(form, "/Subtype")) == "Form":
                    if form.objgen not in self._costs:
                        inner = form.get("/Resources", resources)
                        self._costs[form.objgen] = self.cost(self.form_steps(form), inner, depth + 1)
                    total += self._costs[form.objgen]
        return total

    def _inline_image(self, step: ContentStreamInlineImage) -> Stream:
        data = step.iimage.unparse().partition(b"\nID\n")[2].removesuffix(b"EI")
        image = Stream(self.file.pdf, data)
        for key, value in step.iimage.obj.items():
            if key not in ("/Length", "/L"):
                image[{"/I": "/Interpolate", "/Indexed": "/Interpolate", "/D": "/Decode"}.get(key, key)] = value
        image.Type, image.Subtype = Name.XObject, Name.Image
        limits.check_stream(image)
        return image
