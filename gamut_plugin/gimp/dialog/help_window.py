"""The dialog's Help. It is here, and not on a web page, so that it works offline and matches this version."""

from typing import Any

from ..libgimp import GLib
from ..libgtk import Gtk
from . import widgets

_PURPOSES = {
    "layer": "This filter puts the picture, fitted to a printer's colours, in a new layer that you can retouch. "
    "To write the file to print, use File > Export for Print, which also works without this step.",
    "export": "This writes the file to print, with its colours fitted to the printer. Your image does not change.",
    "files": "This turns pictures, a folder of pages or a PDF into files to print. Your originals do not change. "
    "Add them on the left, drag them into order, and step through their proofs with Page Up and Page Down. "
    "At the end, the result is checked as a print shop would check it.",
}
_TOPICS = {
    "Why the proof is duller than the original": "No printer can make all of a screen's colours. The proof shows what "
    "this printer can really do. The left side is the same picture as other programs would print it. Drag the divider, "
    "or press Side by side.",
    "Who will print it?": "The answer chooses the kind of file, and a generic printer to start with. For true colours, "
    "open the ICC profile of your printer and paper. Paper makers, labs and print shops publish them.",
    "Page": "Choose the size. With Fill the page, drag the picture to choose what is cut off. A border is bare paper "
    "round the picture. A bleed is extra picture beyond the dashed line, where a print shop cuts the page.",
    "Colour": "If your prints come out dark, raise Brightness or Lighten shadows. Keep texture restores detail in "
    "colours that are too vivid for the printer. A test strip tries several values on one sheet of paper.",
    "Sheets": "Puts several small prints on one sheet, with captions or crop marks if you want them.",
    "Book": "With a binding, pages get no bleed at the spine, which the magenta line marks. A picture that is as wide "
    "as two pages is split. With a spine's thickness, the picture is a cover: back, spine and front.",
    "Looking closely": "Double-click or turn the wheel to zoom, and drag to move. View > Colours that do not fit marks "
    "what the printer cannot make. Nothing above or below the proof changes the print.",
}
_ONLY_FOR_FILES = "Page", "Sheets", "Book"
_LAST = "Rest the pointer on any control to see what it does. A dot on a tab means that it holds changed settings."


def show(parent: Any, purpose: str) -> None:
    box = Gtk.Dialog(title="Help on Printing", transient_for=parent, modal=True, default_width=620, default_height=600)
    box.add_button("_Close", Gtk.ResponseType.CLOSE)
    topics = [
        f"<b>{GLib.markup_escape_text(title)}</b>\n{GLib.markup_escape_text(words)}"
        for title, words in _TOPICS.items()
        if purpose != "layer" or title not in _ONLY_FOR_FILES
    ]
    text = widgets.small_print()
    text.set_markup("\n\n".join([GLib.markup_escape_text(_PURPOSES[purpose]), *topics, _LAST]))
    text.set_properties(opacity=1, margin=16, yalign=0)
    box.get_content_area().add(widgets.scrolling(text, vexpand=True))
    box.show_all()
    box.run()
    box.destroy()
