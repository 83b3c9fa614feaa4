"""Says in words which print the scores favour, and why."""

from collections.abc import Sequence

from .scores import Score

_REASONS = (
    ("texture_error", 0.01, "keeps more texture", "loses more texture", "{:.0%} changed, against {:.0%}"),
    ("chroma_loss", 0.01, "keeps more saturation", "loses more saturation", "{:.0%} lost, against {:.0%}"),
    ("de2000", 0.3, "shifts colours less", "shifts colours further", "{:.1f} \u0394E, against {:.1f}"),
)
"""A score, the least difference in it that is worth a mention, and the words for that."""
_ALIKE = 0.02
"""Overall differences within this share of each other are a tie."""
_UNSEEN = 0.0005
"""So are those that are this close."""
_TASTE = "brightness", "shadows", "vividness", "sharpen"


def choice_in_words(scores: Sequence[Score], varied: Sequence[str]) -> str:
    """The least overall difference wins. It is set against the next print that can be told from it."""
    best, *others = sorted(scores, key=lambda score: score.icid_style)
    if not others:
        return f"There is only one print, {best.name}, so there is nothing to choose between."
    alike = [each for each in others if each.icid_style - best.icid_style <= max(_ALIKE * best.icid_style, _UNSEEN)]
    if len(alike) == len(others):
        sentences = ["Any of these would do: they come equally close to the original."]
    else:
        rival = others[len(alike)]
        closer = 1 - best.icid_style / rival.icid_style
        sentences = [
            f"We would choose {best.name}. It comes closest to the original, with an overall difference {closer:.0%} "
            f"less than that of {rival.name}.",
            *_reasons(best, rival),
        ]
        if alike:
            sentences.append(f"The scores cannot tell it from {_listed([each.name for each in alike])}.")
    if taste := [f"--{name}" for name in varied if name in _TASTE]:
        sentences.append(
            f"The scores favour the least change, so judge {_listed(taste)} on paper, with `gamutmap strip`."
        )
    return " ".join(sentences)


def _reasons(best: Score, rival: Score) -> list[str]:
    gains, losses = list[str](), list[str]()
    for field, least, better, worse, figures in _REASONS:
        own, other = getattr(best, field), getattr(rival, field)
        if abs(own - other) >= least:
            words, kind = (better, gains) if own < other else (worse, losses)
            kind.append(f"{words} ({figures.format(own, other)})")
    return [f"{start} {_listed(kind)}." for start, kind in (("It", gains), ("In return it", losses)) if kind]


def _listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))
