"""The tools. Their help is in templates/help.md, and their tests are in examples.py."""

from mscombo.app.galaxy.suite import analyses, files, stages, studies

TOOLS = {tool.command: tool for part in (studies, stages, analyses, files) for tool in part.TOOLS}
