"""What the page may ask, and the form that files and problems take in an answer."""

import base64
from typing import Any, Literal, TypeAlias

from pydantic import BaseModel, ConfigDict

from hra_dep.errors import InputError, LimitError

Json: TypeAlias = dict[str, Any]

_MOST_PROBLEMS = 200


class _Message(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class PairQuestion(_Message):
    """One pair's judgements and the later action's HEP, as typed."""

    want: Literal["opinions", "report"] = "opinions"
    judgements: dict[str, str]
    hep: str = ""
    ef: str = ""


class Edit(_Message):
    """What the analyst has said of a pair. `judgements` are as typed, and may be unfinished."""

    event: str
    after: str
    judgements: dict[str, str] | None = None
    justification: str = ""


class FileRecord(_Message):
    """A file that was uploaded. Its name is a label for messages, and is never opened."""

    name: str
    sha256: str


class ModelQuestion(_Message):
    """A model with the analyst's edits. `bounded` adds the range that unassessed pairs allow."""

    want: Literal["outline", "figures", "report", "xlsx", "csv"]
    files: tuple[FileRecord, ...]
    human: tuple[str, ...] = ()
    edits: tuple[Edit, ...] = ()
    bounded: bool = False


def attachment(name: str, content: str | bytes) -> Json:
    data = content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content
    return {"name": name, "base64": base64.b64encode(data).decode()}


def problem(cause: str, remedy: str = "") -> Json:
    return {"problems": [{"where": "", "cause": cause, "remedy": remedy}]}


def mishap(cause: str, remedy: str) -> Json:
    """A problem that asking again may mend."""
    return problem(cause, remedy) | {"passing": True}


def refusal(error: InputError | LimitError) -> Json:
    if isinstance(error, LimitError):
        return problem(str(error).removesuffix("."), "Give that flag to 'hra-dep serve'.")
    listed = [
        {"where": str(each.origin or ""), "cause": each.cause, "remedy": each.remedy}
        for each in error.problems[:_MOST_PROBLEMS]
    ]
    if more := len(error.problems) - len(listed):
        listed += problem(f"there are {more:,} more", "'hra-dep check' lists them.")["problems"]
    return {"problems": listed}
