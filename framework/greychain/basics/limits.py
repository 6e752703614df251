"""Sizes past which input is refused, each well above real use."""

from greychain.basics.text import Text

CONFIG_BYTES = 2_000_000
CONFIG_NODES = 200_000  # counted after aliases are expanded
CONFIG_DEPTH = 40
MODELS = 2_000  # counted after grids are expanded
HORIZON = 10_000
ORIGINS = 10_000
SERIES_LENGTH = 1_000_000  # periods from the first value to the last, gaps included
WORKBOOK_BYTES = 500_000_000  # unpacked
TABLE_CELLS = 50_000_000  # rows times columns of a sheet or a text file, blanks included
GAP_PERIODS = 50_000_000  # missing periods inside all series together

TOO_DEEP = Text("nests more than {} levels deep, which is the limit", zh="嵌套超过了 {} 层的上限").format(CONFIG_DEPTH)
