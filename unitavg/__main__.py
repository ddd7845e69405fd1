from unitavg_cli.commands.main import main

main(prog_name="unitavg")
