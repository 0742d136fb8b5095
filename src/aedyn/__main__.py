from aedyn.cli.main import main

main()
