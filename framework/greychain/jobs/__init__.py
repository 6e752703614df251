"""A whole job, the same behind every door: what was asked, carrying it out, and what comes back."""
