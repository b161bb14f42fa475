"""Epson's ESC/VP21, by ESC/VP.net, serial line or web.

| Files | Job |
|---|---|
| `packets`, `hello` | ESC/VP.net's binary messages: the login and discovery |
| `codec`, `web_codec` | ESC/VP21's text, as a stream and in a web request |
| `commands`, `sources`, `status` | What there is to set and read, and what the codes mean |
| `session`, `net`, `serial_line`, `web` | One request and its reply, on each link |
| `route` | Which of the network's links to use |
| `inventory`, `driver` | What this projector has, and the driver itself |
"""
