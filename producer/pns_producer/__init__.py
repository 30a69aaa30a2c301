"""Solves libraries of problems on a local or remote cluster."""
