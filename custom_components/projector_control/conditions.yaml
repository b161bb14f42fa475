is_ready: &plain
  target:
    entity:
      integration: projector_control
      domain: media_player
  fields:
    behavior:
      required: true
      default: any
      selector:
        automation_behavior:
          mode: condition

is_in_standby: *plain
has_signal: *plain
has_fault: *plain
