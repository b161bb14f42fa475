"""Panasonic's commands, by NTCONTROL on the network and on a serial line.

| File | Job |
|---|---|
| `codec` | Requests, greetings, logins, lines and frames, as bytes |
| `commands` | Every question, setting, code and key, as rows |
| `values` | A reply's text into a value |
| `session` | One request answered by network, without running up the lock-out |
| `line` | One request answered on a serial line, in the framing that the model takes |
| `refusals` | Whether `ER401` means "not now" or "never" |
| `inventory` | What this projector has, and how often each thing is asked |
| `driver` | The above, as a `Driver` |
"""
