"""Tables, from delimited text, workbooks and data frames."""
