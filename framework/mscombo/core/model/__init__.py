"""The data that flows through a workflow. Time is in seconds and mass in m/z throughout."""
