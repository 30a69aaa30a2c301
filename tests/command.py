"""Runs the installed `pns` command as a user would."""

import subprocess
import sys
from pathlib import Path

PNS = str(Path(sys.executable).with_name("pns"))


def pns(*arguments, timeout=120, **keywords):
    return subprocess.run(
        [PNS, *map(str, arguments)], capture_output=True, text=True, timeout=timeout, check=False, **keywords
    )
