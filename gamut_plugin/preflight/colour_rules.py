"""Rules on a file's colours and inks."""

from ..colour.icc import MODEL_NAMES
from ..proofs.plates import InkLimit
from .facts import ColourFacts, InkFacts, TextFacts
from .rule import Fault, Order, rule
from .wording import MAPPING, listed, share


@rule("profile", "the profile", lambda page: page.colour)
def profile(colour: ColourFacts, order: Order) -> Fault | None:
    target = order.plan.target
    if colour.model == "grey" and target.model == "cmyk":
        return None  # It goes on the black plate.
    naming, source = "", {}
    if colour.profile is None and (colour.model == "cmyk" or colour.has_unusable_profile):
        likely = {"cmyk": order.plan.options.target if target.model == "cmyk" else "coated"}.get(colour.model, "sRGB")
        naming, source = ", and --from the profile that it was made for", {"source": likely}
    if colour.model != target.model and not colour.is_for_a_lab:
        problem = f"It is {MODEL_NAMES[colour.model]}, and {target.name} prints {MODEL_NAMES[target.model]}."
        return Fault(problem, f"Make the print file: {MAPPING}{naming}.", source)
    if colour.profile is None:
        usable = "usable " * colour.has_unusable_profile
        problem = f"It has no {usable}profile, so the shop must guess what its values mean."
        return Fault(problem, f"Embed one: {MAPPING}{naming}.", source)
    if target.profile and colour.profile.digest != target.digest and not colour.is_for_a_lab:
        problem = f"Its profile is {colour.profile.description}, and not that of {target.name}."
        return Fault(problem, f"Convert it: {MAPPING}.")
    return None


@rule("ink", "total ink", lambda page: page.ink)
def total_ink(ink: InkFacts, order: Order) -> Fault | None:
    if not ink.area_over_limit_percent:
        return None
    limit, area = InkLimit.of(order.plan).percent, share(ink.area_over_limit_percent)
    problem = f"Too much ink: up to {ink.most_percent:g}%, and {area} of it is over {limit:g}%."
    if ink.is_converted:
        cure = f"Send CMYK: map it with --result device --ink-limit {limit:g}."
        return Fault(problem, cure, {"result": "device", "ink_limit": limit}, ink.most_percent)
    return Fault(problem, f"Map it with --ink-limit {limit:g}.", {"ink_limit": limit}, ink.most_percent)


@rule("text", "black text", lambda page: page.text)
def four_ink_text(text: TextFacts, order: Order) -> Fault | None:
    if not text.has_four_inks:
        return None
    if text.is_in_artwork:
        problem = "Its artwork has fine black or grey detail in four inks, which blurs when the plates shift."
        return Fault(problem, "If that is lettering, set it as text in the original.", None, is_warning=True)
    problem = "It has black or grey text or lines in four inks, which blur when the plates shift."
    return Fault(problem, "Map it with --black-text on.", {"black_text": "on"})


@rule("transparency", "transparency", lambda page: page.clear_percent)
def clear_pixels(percent: float, order: Order) -> Fault | None:
    if not percent:
        return None
    problem, cure = f"It has transparency, in {share(percent)} of it.", "Map it with --alpha paper."
    is_for_a_layout = order.plan.options.alpha not in (None, "paper")
    return Fault(problem, cure, {"alpha": "paper"}, percent, is_warning=is_for_a_layout)


@rule("spots", "spot inks", lambda page: page.spot_inks)
def spot_inks(names: tuple[str, ...], order: Order) -> Fault | None:
    if not names:
        return None
    problem = f"It uses spot inks, each of which needs a plate of its own: {listed(names)}."
    cure = "Order them from the shop, or change them to CMYK in the program that made the file."
    return Fault(problem, cure, None, len(names), is_warning=True)


RULES = profile, total_ink, four_ink_text, clear_pixels, spot_inks
