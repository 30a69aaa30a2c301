"""The report of one run and the comparison of several, each one HTML file that works offline."""
