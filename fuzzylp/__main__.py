"""``python -m fuzzylp``, the same as the ``fuzzylp`` command."""

from .cli import main

if __name__ == "__main__":
    raise SystemExit(main())
