"""Where RDFFrames has the class."""

from .dataset import GroupedDataset

__all__ = ["GroupedDataset"]
