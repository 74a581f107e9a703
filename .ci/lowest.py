"""Prints the lower bound of each dependency as a pin, for pip's --constraint."""

import tomllib
from pathlib import Path

for requirement in tomllib.loads(Path("pyproject.toml").read_text("utf-8"))["project"]["dependencies"]:
    print(requirement.replace(">=", "=="))
