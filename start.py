"""Set the course up, and open it or run one of its commands. Needs only Python 3.11 or newer.

python3 start.py                    open your own copy of the chapters
python3 start.py --language pt-BR   the same, in Portuguese
python3 start.py --help             everything else
"""

# An old Python must get as far as the version message, so nothing here is newer than it.
import sys

if __name__ == "__main__":
    if sys.version_info[:2] < (3, 11):  # noqa: UP036
        version = sys.version.split()[0]
        sys.exit(
            "The course needs Python 3.11 or newer. This is " + version + ".\n"
            "O curso precisa do Python 3.11 ou mais recente, e encontrou o " + version + "."
        )

    from launcher.commands import main

    sys.exit(main(sys.argv[1:]))
