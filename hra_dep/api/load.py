"""Read model files of any kind as one checked model."""

from collections.abc import Sequence

from hra_dep.errors import Problems
from hra_dep.formats.model_files import read_model_files
from hra_dep.formats.source import Readable
from hra_dep.limits import DEFAULT_LIMITS, Limits
from hra_dep.model.model import Model


def load(
    *files: Readable,
    human: Sequence[str] = (),
    mission_time: float | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Model:
    """The model that the files describe together. A later file adds to the earlier ones.

    A file is YAML or JSON, SAPHIRE's `.JSInp`, Open-PSA XML, or a CSV or XLSX sheet of event data
    or of assessed pairs. `human` holds patterns, such as `*XHE*`, that mark human failure events.
    `mission_time`, in hours, is for Open-PSA failure models and is a year by default.

    Raises `InputError` with every problem found, or `LimitError`.
    """
    problems = Problems()
    model = read_model_files(files, human, mission_time, limits, problems)
    problems.raise_any()
    return model
