"""The one reader of anything with columns, and a writer for spreadsheets."""
