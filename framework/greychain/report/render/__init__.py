"""The renderers. Each only draws an outline."""
