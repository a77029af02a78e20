"""Speed beside other exact tools, and growth with size."""
