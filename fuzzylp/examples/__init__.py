"""Generated problems of any size."""

from .planning import resources
from .radiotherapy import Phantom, phantom

__all__ = ["Phantom", "phantom", "resources"]
