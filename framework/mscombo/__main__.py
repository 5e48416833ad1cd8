from mscombo.cli import main

main()
