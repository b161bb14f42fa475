"""SNMP v1 and v2c, read-only. Only `codec` imports pysnmp, and `client` loads it on demand."""
