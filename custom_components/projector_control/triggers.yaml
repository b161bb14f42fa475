ready: &plain
  target: &projector
    entity:
      integration: projector_control
      domain: media_player

cooled_down: *plain
fault_raised: *plain
fault_cleared: *plain
command_failed: *plain

signal_lost:
  target: *projector
  fields:
    for:
      required: true
      default: "00:00:15"
      selector:
        duration:
    from_start:
      required: true
      default: false
      selector:
        boolean:
