import io

import pytest

from gamut_plugin import GamutmapError
from gamut_plugin.editor.protocol import VERSION, Export, Frame, Look, Preview, decode, decode_request, encode
from gamut_plugin.editor.wire import Message, receive, send


def test_a_request_survives_the_wire():
    request, stream = (
        Preview(options={"target": "é"}, look=Look(width=3, height=2, show="black"), screen=b"\n"),
        io.BytesIO(),
    )
    send(stream, encode(request))
    assert decode_request(receive(io.BytesIO(stream.getvalue()))) == request


def test_a_message_from_before_versions_gets_the_defaults():
    fields = {"target": "coated", "options": None, "output": {"result": "rgb"}, "path": "a.tif"}
    assert decode_request(Message("export", fields)) == Export(
        path="a.tif", options={"target": "coated", "result": "rgb"}
    )


@pytest.mark.parametrize("more", [{"version": VERSION + 1}, {"mirror": True}])
def test_a_request_that_is_not_understood_is_refused_with_the_cure(more):
    with pytest.raises(GamutmapError, match="restart GIMP"):
        decode_request(Message("export", {"version": VERSION, "path": "a.tif", "options": {}} | more))


def test_a_reply_may_have_more_fields_or_fewer():
    assert decode(Frame, Message("done", {"is_draft": True, "novelty": 1})) == Frame(is_draft=True)
