import pytest

from gamut_plugin.editor.viewport import Viewport


@pytest.fixture
def port():
    return Viewport((6000, 4000), (800, 500))


def test_the_wheel_goes_from_fitted_through_full_size_and_back(port):
    def turn(direction):
        port.zoom_at((400, 250), port.next_zoom(direction))
        return port.zoom

    closer = [turn(1) for _ in range(14)]
    assert closer == sorted(closer)
    assert 1 in closer
    assert closer[-2:] == [8, 8]
    assert [turn(-1) for _ in range(13)] == [*closer[10::-1], None, None]
    assert port.framing() == {"width": 800, "height": 500}


def test_what_is_under_the_pointer_stays_there(port):
    spot = port.on_page((600, 100))
    for zoom in (0.5, 1, 4):
        port.zoom_at((600, 100), zoom)
        assert port.on_page((600, 100)) == pytest.approx(spot, abs=2)


def test_the_page_cannot_be_dragged_out_of_the_view(port):
    port.zoom = 2
    port.move((6000, 0), (0, 500))
    assert port.framing()["corner"] == [5600, 0]
    assert port.bounds == (0, 0, 800, 500)
