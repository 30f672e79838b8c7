"""Opens the program: `python main.py`. With arguments, it runs a command as `zdroj` does."""

from zdroj.main import main

if __name__ == "__main__":
    raise SystemExit(main())
