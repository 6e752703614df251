"""Where chunks of series are evaluated: in this process, in local processes, or on Dask."""

from greychain.engines.choice import Resources, open_engine
from greychain.engines.engine import Progress

__all__ = ["Progress", "Resources", "open_engine"]
