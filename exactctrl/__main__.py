"""`python -m exactctrl`."""

from exactctrl.cli import main

if __name__ == "__main__":
    main()
