"""The tabs beside the proof. Every option that the procedure takes has a control, which shows while it applies."""

from collections.abc import Callable, Mapping
from typing import Any

from ...editor.protocol.proofs import Frame
from ...editor.wording import tooltip_of
from ...options import DECLARED
from ...options.declared import Option
from ...options.kinds import Number
from ...options.methods.pointwise import ORDINARY
from ..libgtk import Gtk
from ..procedures import arguments
from . import controls, editors, length_controls, widgets

PAGE, COLOUR, SHEETS, BOOK, FILE, ADVANCED = "Pa_ge", "Colo_ur", "Shee_ts", "_Book", "Fi_le", "_Advanced"
_TABS = {
    PAGE: ("size", "orientation", "fit", "anchor", "border", "bleed", "edge"),
    COLOUR: ("brightness", "shadows", "vividness", "strength", "sharpen"),
    SHEETS: ("sheet", "copies", "gap", "captions", "marks"),
    BOOK: ("binding", "inner-bleed", "spine", "pages"),
    FILE: ("format", "pdf-x", "result", "rgb-space", "dpi", "depth", "metadata", "alpha"),
    ADVANCED: ("ink-limit", "black-text", "grey", "pin"),
}
"""Any other option goes under Advanced, and the method comes last there."""
_INTRODUCTIONS = {
    SHEETS: "Puts several small prints on one sheet of paper, to be cut apart. Their size is set under Page.",
    BOOK: "For a book's pages, choose the binding. For its cover, give the spine's thickness. "
    "The size under Page is that of one page.",
}
_NEEDS: Mapping[str, Callable[[Mapping[str, Any]], object]] = {
    "orientation": lambda given: given.get("size"),
    "fit": lambda given: given.get("size"),
    "anchor": lambda given: given.get("size") and given.get("fit") == "fill",
    "edge": lambda given: given.get("bleed"),
    "copies": lambda given: given.get("sheet"),
    "gap": lambda given: given.get("sheet"),
    "captions": lambda given: given.get("sheet"),
    "inner-bleed": lambda given: given.get("binding") != "none",
    "pdf-x": lambda given: given.get("format") == "pdf",
    "rgb-space": lambda given: given.get("result") == "rgb",
    "alpha": lambda given: given.get("format") in (None, "png"),
}
_CLEARED_WHEN_IDLE = "pdf-x", "rgb-space"
"""The engine refuses these, or warns of them, where they do not apply."""
_ONLY_FOR_A_PRESS = "ink-limit", "black-text", "grey"


def acts_on_a_layer(option: Option) -> bool:
    """A layer is RGB, so it has no inks to choose. It is mapped within the ink limit, though."""
    return option.stage != "inks" or option.name == "ink-limit"


class Sections:
    def __init__(self, config: Any, options: list[Option], strip_button: Any = None) -> None:
        self._config, self._rows = config, dict[str, Any]()
        self._profiles_limit: float | None = None
        self._has_answer = False
        """Whether that limit is the present printer's."""
        self.widget = Gtk.Notebook(vexpand=True)
        by_name = {option.name: option for option in options if option.name not in ("target", "settings")}
        placed = {name for names in _TABS.values() for name in names}
        others = sorted((name for name in by_name if name not in placed), key=lambda name: name == "method")
        self._tabs: dict[str, tuple[Any, list[Option]]] = {}
        for title, names in (_TABS | {ADVANCED: (*_TABS[ADVANCED], *others)}).items():
            if own := [by_name[name] for name in names if name in by_name]:
                self._add_tab(title, own, strip_button if title == COLOUR else None)
        config.connect("notify::target", lambda *_: setattr(self, "_has_answer", False))
        config.connect("notify", lambda *_: self._show_what_applies())
        self._show_what_applies()

    @property
    def is_press(self) -> bool:
        return self._profiles_limit is not None and arguments.given(self._config).get("result") != "rgb"

    def open_tab(self, title: str) -> None:
        self.widget.set_current_page(list(self._tabs).index(title))

    def on_opening(self, opened: Callable[[str], None]) -> None:
        self.widget.connect("switch-page", lambda _, __, place: opened(list(self._tabs)[place]))

    def follow(self, frame: Frame) -> None:
        self._profiles_limit, self._has_answer = frame.ink_limit, True
        self._show_what_applies()
        is_ordinary = self._config.get_property("method") in [method.name for method in ORDINARY]
        for name, row in self._rows.items():
            if DECLARED[name.replace("-", "_")].stage == "mapper":
                row.set_sensitive(not (frame.only_converts or (is_ordinary and name == "strength")))

    def _add_tab(self, title: str, options: list[Option], last: Any) -> None:
        form, body = widgets.Form(), widgets.column(spacing=6)
        if title in _INTRODUCTIONS:
            body.add(widgets.small_print(_INTRODUCTIONS[title]))
        for option in options:
            self._rows[option.name] = row = widgets.hideable(self._row(option, title, form))
            row.set_tooltip_text(tooltip_of(option))
            body.add(row)
        if last:
            body.add(last)
        body.set_border_width(10)
        label = Gtk.Label(label=title, use_underline=True)
        self.widget.append_page(page := widgets.scrolling(body), label)
        self.widget.child_set_property(page, "tab-expand", True)
        page.show_all()
        self._tabs[title] = label, options

    def _row(self, option: Option, tab: str, form: widgets.Form) -> Any:
        config = self._config
        match option.name:
            case "size":
                return length_controls.size_row(config, option, form, "The picture's own")
            case "sheet":
                return length_controls.size_row(config, option, form, "No sheets")
            case "border":
                return length_controls.border_row(config, form)
            case "method":
                return controls.MethodChooser(config, form).widget
            case "ink-limit":
                self._ink_limit = controls.InkLimitControl(config, form)
                return self._ink_limit.widget
            case "orientation" | "fit":
                editor = editors.argument_buttons(config, option)
            case "rgb-space" | "source":
                editor = controls.spaces(config, option.name)
            case "anchor":
                editor = controls.anchors(config)
            case "format":
                editor = controls.file_types(config)
            case "dpi":
                editor = controls.resolutions(config)
            case "pin":
                editor = controls.pins(config)
            case _ if tab == COLOUR and isinstance(option.kind, Number):
                return editors.slider(config, option)
            case _:
                editor = editors.option_editor(config, option)
        return form.row(option.label, editor)

    def _show_what_applies(self) -> None:
        config, given = self._config, arguments.given(self._config)
        if self._has_answer:
            self._ink_limit.set_profiles_own(self._profiles_limit if self.is_press else None)
        for title, (label, options) in self._tabs.items():
            is_changed = False
            for option in options:
                applies = bool(_NEEDS[option.name](given)) if option.name in _NEEDS else True
                if option.name in _CLEARED_WHEN_IDLE and not applies and config.get_property(option.name):
                    config.set_property(option.name, "")
                applies &= self.is_press or option.name not in _ONLY_FOR_A_PRESS
                is_set = not arguments.is_default(config, option)
                # One that is set stays in sight, as the engine will remark on it.
                self._rows[option.name].set_visible(applies or (is_set and option.name not in ("ink-limit", "anchor")))
                is_changed |= applies and not arguments.is_usual(config, option)
            # Settings are remembered, so a tab must show that it holds some. The dot always takes its room.
            label.set_markup_with_mnemonic(f"{title}<sup><span alpha='{'100%' if is_changed else 1}'>•</span></sup>")
            label.set_tooltip_text("Some of its settings are not the usual ones" if is_changed else None)
