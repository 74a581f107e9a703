"""`python -m reportgen`, for where pip's scripts are not on the PATH."""

from reportgen.cli.main import main

if __name__ == "__main__":  # a worker of `check` that is spawned imports this module again
    main()
