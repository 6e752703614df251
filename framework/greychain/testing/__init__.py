"""The conformance kit: holds a stage, or a recipe, to the rules of its kind.

def test_my_model():
    greychain.testing.assert_conforms(MyModel)
"""

from greychain.testing.checking import Finding, assert_conforms, check

__all__ = ["Finding", "assert_conforms", "check"]
