import io

import pytest

from gamut_plugin import GamutmapError, __version__
from gamut_plugin.editor.protocol import decode_request, encode
from gamut_plugin.editor.protocol.images import Export
from gamut_plugin.editor.protocol.proofs import Look, Preview
from gamut_plugin.editor.wire import Message, receive, send


def test_a_request_survives_the_wire():
    request, stream = (
        Preview(options={"target": "é"}, look=Look(width=3, height=2, show="black"), screen=b"\n"),
        io.BytesIO(),
    )
    send(stream, encode(request))
    assert decode_request(receive(io.BytesIO(stream.getvalue())), [Export, Preview]) == request


@pytest.mark.parametrize("more", [{"version": 3}, {"mirror": True}])
def test_a_request_that_is_not_understood_is_refused_with_the_cure(more):
    with pytest.raises(GamutmapError, match="restart GIMP"):
        decode_request(Message("export", {"version": __version__, "path": "a.tif", "options": {}} | more), [Export])
