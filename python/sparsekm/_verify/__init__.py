"""The checks behind `Assignment.verify` and `verify_points`. They share no code with the core."""

from .certificate import verify
from .distances import Distances

__all__ = ["Distances", "verify"]
