"""Lists of projectors, as people save or paste them. Nothing here does I/O.

| File | Job |
|---|---|
| `reader.py` | `read_list`: from a file or text to rows and problems. Start here |
| `model.py` | What it returns and raises, and the limits |
| `columns.py` | Which row is the header, and what each of its columns means |
| `encoding.py` | Bytes into text |
| `delimited.py` | Text into cells |
| `workbook.py` | An xlsx file into cells |
"""
