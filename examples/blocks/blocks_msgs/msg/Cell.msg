# A place in the grid. Columns and rows count from 1, and row 1 is on the table.
int32 x
int32 y
