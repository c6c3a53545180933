"""Curves in time from the Markov renewal equation, with an error estimate."""
