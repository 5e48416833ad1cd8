from mscombo.app.cli import main

main()
