"""The `projector-control` command, which needs no Home Assistant.

| File | Job |
|---|---|
| `main.py`, `arguments.py` | The entry point, and what it takes |
| `commands.py`, `find.py` | What each command does |
| `connect.py`, `session.py` | From a typed target to a driver, and a controller around that |
| `listed.py` | The targets in a CSV or xlsx file |
| `values.py`, `output.py` | Typed keys and values, and text that is safe on a terminal |

The wheel's launcher loads this without the integration's `__init__.py`. So it may import only
`projector/`.
"""
