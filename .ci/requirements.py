"""Print the requirements in pyproject.toml: the package's, the build's and the extras' named."""

import sys
import tomllib
from pathlib import Path

settings = tomllib.loads(Path("pyproject.toml").read_text("utf-8"))
project = settings["project"]
extras = [name for extra in sys.argv[1:] for name in project["optional-dependencies"][extra]]
print(*project["dependencies"], *settings["build-system"]["requires"], *extras, sep="\n")
