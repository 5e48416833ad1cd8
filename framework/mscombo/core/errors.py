"""The errors that reach a user as one message, without a traceback."""


class MscomboError(Exception):
    """Work that could not be finished. The command line exits with 1."""


class InputError(MscomboError):
    """A file, name or value is wrong. The message says which and why; the exit code is 2."""


class UnsuitableDataError(InputError):
    """Sound data that this module is not made for. A benchmark marks the workflow `skipped`."""
