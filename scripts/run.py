"""Runs the sincmp command of this checkout, and sets it up first if need be."""

import sys

from environment import call, prepare

if __name__ == "__main__":
    prepare()
    sys.exit(call("python", "-m", "sincmp", *sys.argv[1:]))
