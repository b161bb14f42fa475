"""BenQ's ASCII protocol, on a serial line or TCP port 8000.

| File | Job |
|---|---|
| `codec.py` | A request into bytes; its answer out of prompts, echoes and noise |
| `commands.py` | Which word reads and sets each key, and the features that follow |
| `choices.py` | Inputs and modes: their tokens, their names, and which model has which |
| `values.py` | The text of an answer into a value |
| `session.py` | One exchange |
| `driver.py` | The `Driver` |
| `privacy.py` | What a report must not show |
"""
