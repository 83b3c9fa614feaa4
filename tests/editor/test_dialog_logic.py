"""What the dialog decides without GTK: lengths as they are typed, the list of files, and its wording."""

import pytest

from gamut_plugin.editor.job_list import JobList
from gamut_plugin.editor.protocol.proofs import JobPage
from gamut_plugin.editor.recent import RecentPrinters
from gamut_plugin.editor.typed_lengths import TypedLengths
from gamut_plugin.editor.wording import caption_for, sentence, tooltip_of
from gamut_plugin.options import DECLARED


@pytest.mark.parametrize(
    ("keys", "length"),
    [
        ("15", "15mm"),
        ("1,5", "1.5mm"),
        (" 2 cm", "2cm"),
        ('1 1/2"', "1.5in"),
        ("0.125in", "0.125in"),
        ("", ""),
        ("x", "x"),
    ],
)
def test_a_length_is_typed_with_or_without_its_unit(keys, length):
    typed = TypedLengths(("",), "mm")
    for count in range(len(keys) + 1):
        typed = typed.typed(0, keys[:count])
    assert typed.lengths == [length]


def test_another_unit_keeps_the_lengths_and_a_step_goes_to_a_round_number():
    typed = TypedLengths.of(["0mm", "0.5in", "25.4mm", ""], "mm")
    assert typed.lengths == ["0in", "0.5in", "1in", ""]
    assert typed.in_unit("mm").lengths == ["0mm", "12.7mm", "25.4mm", ""]
    assert [typed.in_unit("mm").stepped(1, by).numbers[1] for by in (1, -1)] == ["13", "12"]
    assert (typed.stepped(3, 1).numbers[3], typed.stepped(0, -1).numbers[0]) == ("0.125", "")


def test_stepping_goes_through_a_files_pages_and_a_crop_stays_with_its_picture():
    files = JobList()
    files.add(["a.png", "b.pdf", "c.png"])
    assert not files.can_step(-1)
    files.step(1)
    files.shown = JobPage(index=0, count=3, source=1, label="")
    files.step(1)
    files.step(1)
    assert (files.file, files.page) == (1, 2)
    files.shown = JobPage(index=2, count=3, source=3, label="")
    files.set_crop("10,50")
    files.move(-1)
    assert files.own_crop == "10,50"
    job = files.job(is_one_document=True)
    assert (job.files, job.anchors) == (["b.pdf", "a.png", "c.png"], {"b.pdf": {"3": "10,50"}})
    files.step(1)
    files.step(-1)
    assert (files.file, files.page) == (0, -1)
    files.remove([0])
    assert (files.paths, files.anchors, files.file) == (["a.png", "c.png"], {}, 0)


def test_each_service_remembers_its_own_printer(tmp_path):
    store = tmp_path / "printers.json"
    assert RecentPrinters(store).service_for() is None
    for target, service in (("newsprint", "shop"), (str(tmp_path / "gone.icc"), "own"), ("newsprint", "book")):
        RecentPrinters(store).note_used(target, service)
    recent = RecentPrinters(store)
    assert [recent.printer_of(service) for service in ("shop", "own", "lab")] == ["newsprint", "inkjet", "sRGB"]
    assert (recent.service_for(), recent.service_for("newsprint"), recent.service_for("coated")) == (
        "book",
        "book",
        None,
    )


def test_a_message_names_controls_and_not_flags():
    assert sentence("give --size, or --fit fill (fit= in Python).") == "Give “Size”, or “Fill the page”."
    assert (
        sentence("my--size.tif has --pdf-x 4 and --inner-bleed")
        == "my--size.tif has “PDF/X-4” and “Bleed at the spine”"
    )


@pytest.mark.parametrize("option", DECLARED.values(), ids=DECLARED)
def test_every_option_has_a_label_and_a_tooltip_without_a_flag(option):
    assert option.label
    assert "--" not in tooltip_of(option)


def test_a_strips_captions_name_the_dialogs_controls():
    assert caption_for("--brightness -5 --strength 100") == "Brightness -5, Keep texture 100"


def test_a_number_that_was_just_typed_takes_the_unit_that_is_chosen_next():
    a4 = TypedLengths.of(["210mm", "297mm"], "mm")
    assert a4.typed(0, "6").in_unit("cm").lengths == ["6cm", "29.7cm"]
    assert a4.typed(0, "6").typed(1, "8 cm").lengths == ["6cm", "8cm"]
    assert a4.typed(0, "6").in_unit("cm").in_unit("mm").lengths == ["60mm", "297mm"]
    assert a4.stepped(0, 1).in_unit("cm").lengths == ["21.1cm", "29.7cm"]
