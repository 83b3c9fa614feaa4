"""Settles a patch's outline and resolution from two small drawings: what its marks cover, and the edges under them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from pikepdf import Name, Stream

from ...picture.windows import whole
from .. import limits
from ..colour_spaces import GREY
from ..marks import Clip, Group, Line, Mark, Placed, State
from ..matrices import (
    IDENTITY,
    UNIT_SQUARE,
    Box,
    area,
    concatenated,
    grown,
    intersection,
    transformed,
)
from ..nested_marks import is_coloured_tiling
from ..objects import entry, matrix
from ..opening import PdfFile
from ..plates import PageView, screen_colours
from ..walker import marks_in
from .cells import Cells, Flags, grown_flags
from .patch_plan import Patch
from .shapes import box_path, filled_box, hides_backdrop, is_upright, joint_outline, showing, silhouette, touching

LINE_ART_DPI = 600.0
_EDGE_DPI, _SMOOTH_DPI = 300.0, 100.0
"""For the edge of a picture or a gradient, and the least for a large smooth area."""
_SMOOTH_PIXELS, _MOST_PIXELS = 1e6, 1e9
_SURVEY_SIDE, _SURVEY_DPI, _CELL = 1200, 144, 4
"""The survey's longest side and its cells' side are in pixels."""
_TILE_OVERLAP = 0.5
"""In points, so that no viewer shows a line between two tiles."""
_INSET = 0.02
"""In pixels. pdfium rounds an image's edges outwards, and would resample one that is exactly its own size."""


@dataclass(frozen=True)
class SurveyedPatch:
    marks: list[Mark]
    """All that shows in it."""
    view: PageView
    clip: Clip | None
    loses_vectors: bool
    """Whether any text or line art becomes pixels in it."""

    @property
    def has_pictures(self) -> bool:
        return any(mark.kind == "image" for mark in self.marks)

    @property
    def dpi(self) -> tuple[float, float]:
        (height, width), box = self.view.shape, self.view.box
        return 72 * width / (box[2] - box[0]), 72 * height / (box[3] - box[1])


def survey(file: PdfFile, marks: Sequence[Mark], boxes: NDArray[np.float64], patch: Patch) -> list[SurveyedPatch]:
    """The pictures that make up a patch, from the lowest up. `boxes` are those of `marks`.

    Only the parts that hold edges need a high resolution, so in a large patch they are pictures of their own.
    """
    members, box = [marks[place] for place in patch.members], grown(patch.box, 0.25)
    dpi = min(_SURVEY_DPI, 72 * _SURVEY_SIDE / max(box[2] - box[0], box[3] - box[1]))
    view, last = PageView(box, _shape(box, dpi, _CELL)), members[-1]
    covered = _coverage(file, members, _hiding(marks, boxes, patch.place, box), view)
    if not covered.any():
        return []
    shown, cells = _showing(marks, boxes, patch.place, box), Cells.around(covered, _CELL, box)
    outline, own = joint_outline(members) if patch.is_one_shape else None, set(members)
    clip, region = outline, covered
    if outline is None or last.has_soft_edges or any(_soft_masks(last)):
        clip = outline if cells.flags.all() else cells.clip(outline)
        region = cells.flags.repeat(_CELL, 0).repeat(_CELL, 1)
        region = region & _drawn(file, [silhouette(mark, (0, 0, 0)) for mark in members], view) if outline else region
    details = [_detail(file, mark, area(box)) for mark in shown]
    if math.inf in details or not (outline or all(mark.has_own_colours for mark in members)):
        edges, loses_vectors = region, True
    else:
        line_art, edges = _edges(file, [mark for mark in shown if not (outline and mark in own)], view)
        loses_vectors = bool((line_art & ~grown_flags(~np.pad(region, 1))[1:-1, 1:-1]).any())
        edges &= grown_flags(region)
    # Print shops' checks warn of any coarse image, so a patch is coarse only where the page's own picture is.
    is_a_picture = outline and last.kind == "image" and not edges.any()
    coarse = max(each for each in [*details, 1 if is_a_picture else _smooth_dpi(area(box))] if each < math.inf)
    fine = max(coarse, LINE_ART_DPI if loses_vectors else _EDGE_DPI * (edges.any() or not outline))

    def picture(tile: Box, dpi: float) -> SurveyedPatch:
        is_fine = dpi == fine
        tile, dpi = intersection(grown(tile, _TILE_OVERLAP), box), min(dpi, 72 * math.sqrt(_MOST_PIXELS / area(tile)))
        under, final = _showing(marks, boxes, patch.place, tile), PageView(tile, _shape(tile, dpi))
        if outline and last.kind == "image":
            final, spread = _on_its_pixels(last, tile, dpi)
        elif outline:
            spread = _spread(last, grown(tile, 72 / dpi))
        under = [*(mark for mark in under if mark not in own), spread] if outline else under
        return SurveyedPatch(under, final, clip, loses_vectors and is_fine)

    return [picture(*tile) for tile in _tiled(cells, Cells.around(edges, _CELL, box), coarse, fine)]


def _tiled(cells: Cells, with_edges: Cells, coarse: float, fine: float) -> list[tuple[Box, float]]:
    """Each tile with its resolution."""
    (cost, alone), (under_cost, under) = cells.tiles(fine), cells.tiles(coarse)
    over_cost, over = replace(with_edges, flags=with_edges.flags & cells.flags).tiles(fine)
    if cost <= under_cost + over_cost:
        return [(tile, fine) for tile in alone]
    return [*((tile, coarse) for tile in under), *((tile, fine) for tile in over)]


def _shape(box: Box, dpi: float, multiple: int = 1) -> tuple[int, int]:
    height, width = (box[3] - box[1]) * dpi / 72, (box[2] - box[0]) * dpi / 72
    return multiple * max(math.ceil(height / multiple), 1), multiple * max(math.ceil(width / multiple), 1)


def _showing(marks: Sequence[Mark], boxes: NDArray[np.float64], last: int, box: Box) -> list[Mark]:
    return [marks[place] for place in showing(marks, boxes, last + 1, box)]


def _hiding(marks: Sequence[Mark], boxes: NDArray[np.float64], last: int, box: Box) -> list[Mark]:
    """The large opaque fills and images that come later, such as a panel over its own shadow."""
    later = (marks[last + 1 + place] for place in np.flatnonzero(touching(boxes[last + 1 :], box)).tolist())
    large = (mark for mark in later if area(intersection(mark.box, box)) > area(box) / 50 and not mark.strokes)
    return [
        mark
        for mark in large
        if mark.kind in ("path", "image")
        and not (mark.is_blended or mark.state.fill.overprints)
        and hides_backdrop(mark)
    ]


def _drawn(file: PdfFile, marks: Sequence[Mark], view: PageView) -> Flags:
    with screen_colours(file, marks, view) as pixels:
        return pixels[0 : view.shape[0], 0 : view.shape[1]][..., 1] < 255


def _coverage(file: PdfFile, members: Sequence[Mark], hiding: Sequence[Mark], view: PageView) -> Flags:
    """Where they paint, even faintly, and are not hidden."""
    groups: dict[Group | None, Group | None] = {None: None}

    def masked(group: Group | None) -> Group | None:
        if group and group not in groups:
            groups[group] = Group(masked(group.parent), group.attributes, State(soft_mask=group.state.soft_mask))
        return groups[group]

    shapes = []
    for mark in members:
        shape = silhouette(mark, (0, 0, 0))
        if mark.kind == "image" and isinstance(alpha := entry(mark.source, "/SMask"), Stream):
            size = {"Width": 1, "Height": 1, "BitsPerComponent": 8}
            black = file.pdf.make_stream(b"\0", Subtype=Name.Image, SMask=alpha, **size)
            shape = replace(mark, state=shape.state, source=black, space=GREY)
        state = shape.state._replace(soft_mask=mark.state.soft_mask)
        shapes.append(replace(shape, state=state, group=masked(mark.group)))
    return _drawn(file, [*shapes, *(replace(silhouette(mark, (1, 1, 1)), strokes=False) for mark in hiding)], view)


def _edges(file: PdfFile, marks: Sequence[Mark], view: PageView) -> tuple[Flags, Flags]:
    """Where the outlines of text and line art show, and where those or the edges of pictures do."""
    shapes = []
    colours: dict[object, int] = {}
    for mark in marks:
        if mark.has_own_colours:
            if not mark.is_blended and hides_backdrop(mark):
                shapes.append(silhouette(mark, (1, 1, 0.5)))
            continue
        if mark.kind == "path" and any(_soft_masks(mark)):
            continue  # A shadow fades out before its outline.
        number = colours.setdefault((mark.paints, mark.is_blended), len(colours))
        shape = silhouette(mark, (number % 255 / 255, number // 255 % 255 / 255, 0))
        if mark.kind == "path" and mark.fills and (mark.is_blended or not hides_backdrop(mark)):
            shape = replace(shape, state=shape.state._replace(line=Line(0)), fills=False, strokes=True)
        shapes.append(shape)
    edges = np.zeros((*view.shape, 3), bool)
    if shapes:
        with screen_colours(file, shapes, replace(view, is_smooth=False)) as drawn:
            pixels = whole(drawn)
        edges[:, 1:] = pixels[:, 1:] != pixels[:, :-1]
        edges[1:] |= pixels[1:] != pixels[:-1]
    line_art = edges[..., 0] | edges[..., 1]
    for mark in marks:
        if mark.has_own_colours and (mark.is_blended or not hides_backdrop(mark)):
            edges[..., 2] |= _near_its_edges(mark, view)
    return line_art, line_art | edges[..., 2]


def _near_its_edges(picture: Mark, view: PageView) -> Flags:
    (height, width), box = view.shape, view.box
    x, y = np.linspace(box[0], box[2], width), np.linspace(box[3], box[1], height)[:, None]

    def within(part: Box) -> Flags:
        return ((x >= part[0]) & (x <= part[2])) & ((y >= part[1]) & (y <= part[3]))

    pixel, filled = (box[2] - box[0]) / width, filled_box(picture)
    near = within(grown(picture.box, pixel))
    return near & ~within(grown(filled, -pixel)) if filled else near


def _soft_masks(mark: Mark) -> Iterator[Placed]:
    if mark.state.soft_mask:
        yield mark.state.soft_mask
    group = mark.group
    while group:
        if group.state.soft_mask:
            yield group.state.soft_mask
        group = group.parent


def _smooth_dpi(patch_area: float) -> float:
    return min(max(72 * math.sqrt(_SMOOTH_PIXELS / patch_area), _SMOOTH_DPI), _EDGE_DPI)


def _detail(file: PdfFile, mark: Mark, patch_area: float, depth: int = 0) -> float:
    """The resolution that the inside of a mark needs. It is infinite if there is line art in it."""
    if depth > limits.MOST_NESTING:
        raise limits.too_deep()
    smooth = _smooth_dpi(patch_area)
    needs, drawings = [0.0], [(mask.definition.G, mask.matrix) for mask in _soft_masks(mark)]
    if mark.kind in ("image", "stencil"):
        masks = [mask for key in ("/SMask", "/Mask") if isinstance(mask := entry(mark.source, key), Stream)]
        own = max(max(each.dpi) for each in (mark, *(replace(mark, source=mask) for mask in masks)))
        needs.append(min(own if is_upright(mark.state.matrix) else max(own, _EDGE_DPI), 2 * LINE_ART_DPI))
    if mark.kind == "shading":
        needs.append(smooth)
    for placed in () if mark.has_own_colours else filter(None, (paint.pattern for paint in mark.paints)):
        if is_coloured_tiling(placed.definition):
            drawings.append((placed.definition, placed.matrix))
        else:
            needs.append(math.inf if isinstance(placed.definition, Stream) else smooth)
    for stream, placing in drawings:
        inner = marks_in(file, stream, State(concatenated(matrix(entry(stream, "/Matrix")), placing)))
        shapes = [each for each in inner if not each.has_own_colours]
        if len(shapes) > 2 or not all(map(filled_box, shapes)):
            return math.inf
        needs += [_EDGE_DPI] * any(not each.state.fill.pattern for each in shapes)
        needs += [_detail(file, each, patch_area, depth + 1) for each in inner]
    return max(needs)


def _spread(mark: Mark, box: Box) -> Mark:
    """It fills the whole patch, so that its edge pixels have its own colour. The patch's clip then cuts it out."""
    if mark.kind == "shading":
        return replace(mark, state=mark.state._replace(clip=None), box=box)
    return Mark("path", mark.state._replace(matrix=IDENTITY, clip=None), box, mark.group, path=box_path(box))


def _on_its_pixels(image: Mark, box: Box, dpi: float) -> tuple[PageView, Mark]:
    """A view whose pixels are the image's own, or equal parts of them, so that it is not resampled."""
    placed, unclipped = image.state.matrix, image.state._replace(clip=None)
    if not is_upright(placed):
        return PageView(box, _shape(box, dpi)), replace(image, state=unclipped)
    whole_box, counts = transformed(UNIT_SQUARE, placed), image.pixel_size
    counts = counts if abs(placed[0]) > abs(placed[1]) else counts[::-1]
    sides, shape, insets = [], [], []
    for start, stop, low, high, count in zip(whole_box[:2], whole_box[2:], box[:2], box[2:], counts, strict=True):
        wanted = (stop - start) * dpi / 72
        count = count * math.ceil(wanted / count - 1e-3) if wanted > 0.99 * count else max(round(wanted), 1)
        pixel = (stop - start) / count
        first = min(max(math.floor((low - start) / pixel), 0), count - 1)
        after = min(max(math.ceil((high - start) / pixel), first + 1), count)
        sides.append((start + first * pixel, start + after * pixel))
        shape.append(after - first)
        insets.append(_INSET / count)
    x, y = insets if abs(placed[0]) > abs(placed[1]) else insets[::-1]
    inset = concatenated((1 - 2 * x, 0, 0, 1 - 2 * y, x, y), placed)
    view = PageView((sides[0][0], sides[1][0], sides[0][1], sides[1][1]), (shape[1], shape[0]))
    return view, replace(image, state=unclipped._replace(matrix=inset))
