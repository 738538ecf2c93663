"""Tables of items in, tables of policies out.

- `headings`, `numbers` and `inputs` turn a table as people type it into checked arrays.
- `policies` sorts the rows into groups that the solver can take in one call; it is `solve_table`.
- `delimited` and `workbook` read and write the two kinds of file, and `files` runs a whole file
  through `policies` a block of rows at a time.
"""
