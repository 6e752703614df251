"""`python -m greychain`, for where the scripts folder is not on the PATH."""

from greychain.cli import main

if __name__ == "__main__":
    main()
