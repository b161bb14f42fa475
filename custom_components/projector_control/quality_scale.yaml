# Our own answers. Home Assistant grades only built-in integrations, so the manifest claims no tier.
# The documentation is README.md and docs/ in the repository.
rules:
  # Bronze
  action-setup: done
  appropriate-polling:
    status: done
    comment: >-
      Power, input and mute every 10 s, or 30 s once the projector pushes; the rest every minute or
      ten. The user can change the first interval, which a built-in integration may not offer.
  brands:
    status: done
    comment: The icon is in brand/, where a custom integration keeps it.
  common-modules: done
  config-flow-test-coverage: done
  config-flow: done
  dependency-transparency:
    status: done
    comment: >-
      pysnmp (BSD-2-Clause) and serialx (Apache-2.0) are both required by built-in integrations too.
      openpyxl (MIT) reads workbooks. The projector protocols are not a library, but the package
      projector/.
  docs-actions: done
  docs-conditions: done
  docs-high-level-description: done
  docs-installation-instructions: done
  docs-removal-instructions: done
  docs-triggers: done
  entity-event-setup: done
  entity-unique-id: done
  has-entity-name: done
  runtime-data: done
  test-before-configure: done
  test-before-setup:
    status: exempt
    comment: >-
      Many projectors are off the network in standby, and their entities must exist then for "on" to
      reach them. An entry loads from what is stored; a projector that does not answer shows as
      unavailable, and a refused password starts re-authentication.
  unique-config-entry: done

  # Silver
  action-exceptions:
    status: done
    comment: >-
      A command that is held until the projector is ready has no caller left, so its failure is an
      event and a log line.
  config-entry-unloading: done
  docs-configuration-parameters: done
  docs-installation-parameters: done
  entity-unavailable:
    status: done
    comment: >-
      An unreachable projector shows as off instead if the user has chosen that or given it a wake
      action, or if its serial line fell silent in standby.
  integration-owner:
    status: todo
    comment: The repository has no public address, so the manifest names no code owner.
  log-when-unavailable:
    status: done
    comment: Once on the way down, as a warning unless it then shows as off, and once on the way up.
  parallel-updates:
    status: done
    comment: Every platform sets 0, since each projector's controller sends one command at a time.
  reauthentication-flow: done
  test-coverage:
    status: done
    comment: scripts/test fails below 95% of the whole integration, with branches counted.

  # Gold
  devices: done
  diagnostics: done
  discovery-update-info:
    status: done
    comment: Only once the old address has stopped answering and the identity at the new one matches.
  discovery: done
  docs-data-update: done
  docs-examples: done
  docs-known-limitations: done
  docs-supported-devices:
    status: done
    comment: By protocol, from specifications and owners' reports. None was tried on a projector.
  docs-supported-functions: done
  docs-troubleshooting: done
  docs-use-cases: done
  dynamic-devices:
    status: exempt
    comment: An entry is one projector. Entities that are learned later appear without a reload.
  entity-category: done
  entity-device-class:
    status: done
    comment: >-
      NEC's two frequency sensors have none, since the projector gives the text of its menu, in
      units that are not documented.
  entity-disabled-by-default: done
  entity-translations: done
  exception-translations:
    status: done
    comment: The detail at the end of some messages is always in English.
  icon-translations: done
  reconfiguration-flow: done
  repair-issues: done
  stale-devices:
    status: exempt
    comment: An entry is one projector, whose device is removed with it.

  # Platinum
  async-dependency:
    status: done
    comment: >-
      All talk with projectors is asyncio. pysnmp only encodes and decodes, and is imported in the
      executor.
  inject-websession: done
  strict-typing:
    status: todo
    comment: >-
      The integration passes mypy's strict mode, but the rule also wants typed libraries, and pysnmp
      and its pyasn1 have no py.typed marker. Only projector/snmp/codec.py imports them.
