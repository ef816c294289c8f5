"""Print the product's dependencies pinned at their lower bounds, for `make test-oldest`."""

import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
needs = project["dependencies"] + project["optional-dependencies"]["plot"]
print(*(need.replace(">=", "==") for need in needs))
