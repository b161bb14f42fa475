"""The binary protocol of NEC and Sharp/NEC projectors, by network and serial line.

| File | Job |
|---|---|
| `driver.py` | Joins the rest. Start here |
| `channel.py` | The only I/O: one request, and the reply that belongs to it |
| `frame.py`, `commands.py`, `refusals.py` | Frames, the manual's commands, and its error codes |
| `orders.py` | Writing: from a setting or a trigger to its request |
| `questions.py` | Reading, first: what to ask this projector, and how often |
| `replies.py`, `faults.py` | Reading, second: what the bytes of a reply say, on any model |
| `answers.py` | Reading, third: what that means on this projector, as values |
| `knowledge.py`, `features.py` | What this projector has shown, and so what it is offered |
| `model_list.py`, `families.py`, `models.py` | NEC's tables by model, and the look-up in them |
| `codes.py` | The codes that all models share, and those to try on an unlisted one |
| `privacy.py` | Where frames carry what a report must not show |
"""
