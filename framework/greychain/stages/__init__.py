"""The contracts: one base class a kind, and the objects that stages take and return."""
