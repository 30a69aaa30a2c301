"""A mixed-integer program as data, and the one bridge to PuLP and HiGHS."""
