"""Notes are plain sentences for the user. The summary of a batch asks for a second look at all but routine ones."""


class Routine(str):
    """A note that says only that the expected was done, such as that text prints in black ink."""

    __slots__ = ()
