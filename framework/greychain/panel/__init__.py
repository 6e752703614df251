"""The data once they are read: all that evaluation may know of them."""
