"""The errors that reach a user as one message, without a traceback."""


class MscomboError(Exception):
    """The work could not be finished. This is the base of mscombo's errors; the exit code is 1."""


class InputError(MscomboError):
    """A file, name or value is wrong. The message says which and why; the exit code is 2."""


class UnsuitableDataError(InputError):
    """The data is sound, but the module is not made for it. A benchmark skips the workflow."""
