"""For those who write a plugin: a scaffold, and the conformance suite."""

KINDS = ("detector", "aligner", "pipeline", "step", "statistic")
