"""The ways in which results can be saved. Kept apart, so that the command line lists them without loading a writer."""

from typing import Literal, TypeAlias

Language: TypeAlias = Literal["en", "zh"]
TableFormat: TypeAlias = Literal["csv", "parquet"]
Report: TypeAlias = Literal["html", "docx", "xlsx", "paper"]
FigureFormat: TypeAlias = Literal["png", "svg", "none"]
