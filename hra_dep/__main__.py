"""Run the command as `python -m hra_dep`."""

from hra_dep.cli import main

if __name__ == "__main__":
    main()
