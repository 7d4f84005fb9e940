"""Runs maskwright with the task's parameters. An exit code other than 0 fails the task."""

import subprocess
import sys

subprocess.run(["maskwright", *sys.argv[1:]], check=True)
