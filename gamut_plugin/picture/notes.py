"""Notes are plain sentences for the user. The summary of a batch asks for a second look at all but routine ones."""


class Routine(str):
    """A note that says only that the expected was done, such as that text prints in black ink."""

    __slots__ = ()


class Overall(Routine):
    """A routine note on a whole job, such as its number of sheets. It comes with one picture, but is not about it."""

    __slots__ = ()
