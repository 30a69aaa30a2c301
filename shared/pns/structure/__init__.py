"""The process graph: axioms, maximal structure, classes, enumeration and explanations."""
