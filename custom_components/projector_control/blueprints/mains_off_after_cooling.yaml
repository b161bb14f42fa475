blueprint:
  name: Cut a projector's mains after cooling
  description: >-
    Switches off a projector's smart plug or relay once the projector has cooled down.
    To have it switched on again when you turn the projector on, make that the wake action
    in the projector's options.
  domain: automation
  input:
    projector:
      name: Projector
      selector:
        entity:
          filter:
            integration: projector_control
            domain: media_player
    mains:
      name: Mains switch
      selector:
        entity:
          filter:
            domain: [switch, input_boolean]
    wait:
      name: Extra time
      description: >-
        Some projectors report standby while their fan still runs.
        If the projector is switched on in this time, the mains stay on.
      default:
        minutes: 2
      selector:
        duration:

mode: restart

variables:
  projector: !input projector

triggers:
  - trigger: projector_control.cooled_down
    target:
      entity_id: !input projector

actions:
  - wait_template: "{{ is_state(projector, 'on') }}"
    timeout: !input wait
  - condition: template
    value_template: "{{ not wait.completed }}"
  - alias: Ask again, in case someone has just used its own remote control
    action: homeassistant.update_entity
    data:
      entity_id: !input projector
  - condition: template
    value_template: "{{ is_state(projector, 'off') and not state_attr(projector, 'pending') }}"
  - action: homeassistant.turn_off
    target:
      entity_id: !input mains
