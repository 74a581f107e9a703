"""Laboratory reports with GUM uncertainties, from one YAML file."""

from reportgen.api import analyse, build
from reportgen.errors import ExperimentError

__version__ = "0.1.0"
__all__ = ["ExperimentError", "__version__", "analyse", "build"]
