from mscombo.app.cli.process import run

run()
