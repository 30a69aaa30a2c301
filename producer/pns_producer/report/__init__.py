"""The pages and the workbook, built from what a folder stores. Start reading at pages.py."""
