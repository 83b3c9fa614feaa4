import pytest

from gamut_plugin.editor.recent import RecentPrinters


def test_printers_outlast_the_dialog_and_a_drive_that_is_unplugged(tmp_path):
    store, first, second = tmp_path / "new/printers.json", tmp_path / "é.icc", tmp_path / "b.icc"
    first.touch()
    for path in (first, second, first):
        RecentPrinters(store).note_browsed(str(path))
    RecentPrinters(store).note_used(str(second), "own")
    assert (RecentPrinters(store).last, RecentPrinters(store).browsed) == ("", [str(first)])
    second.touch()
    assert (RecentPrinters(store).last, RecentPrinters(store).browsed) == (str(second), [str(first), str(second)])


@pytest.mark.parametrize("text", [b"", b"\xff\x00", b"[]", b'{"format": 1}', b'{"format": 2, "last": "coated"}'])
def test_a_damaged_or_later_file_says_nothing(tmp_path, text):
    (store := tmp_path / "printers.json").write_bytes(text)
    assert (RecentPrinters(store).last, RecentPrinters(store).browsed) == ("", [])
