"""Quadrature and root finding on curves that are cheapest to evaluate at many times at once."""
