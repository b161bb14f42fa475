blueprint:
  name: Projectors off at closing time
  description: >-
    Switches projectors off at a time of day. One that is warming up goes off as soon as it can.
    Choose no area and no projector to switch off all of them.
  domain: automation
  input:
    closing_time:
      name: Closing time
      default: "18:00:00"
      selector:
        time:
    days:
      name: Days
      default: [mon, tue, wed, thu, fri, sat, sun]
      selector:
        select:
          multiple: true
          mode: list
          options:
            - { value: mon, label: Monday }
            - { value: tue, label: Tuesday }
            - { value: wed, label: Wednesday }
            - { value: thu, label: Thursday }
            - { value: fri, label: Friday }
            - { value: sat, label: Saturday }
            - { value: sun, label: Sunday }
    areas:
      name: Areas
      description: Only the projectors in them are switched off, and no other media player.
      default: []
      selector:
        area:
          multiple: true
          entity:
            integration: projector_control
    projectors:
      name: Projectors
      default: []
      selector:
        entity:
          multiple: true
          filter:
            integration: projector_control
            domain: media_player

variables:
  areas: !input areas
  projectors: !input projectors

triggers:
  - trigger: time
    at: !input closing_time
    weekday: !input days

actions:
  - variables:
      # 256 is "can be turned off", which a read-only projector lacks.
      running: >-
        {% set found = namespace(players=[]) %}
        {% for player in integration_entities('projector_control') | select('match', 'media_player[.]')
          if (not (areas or projectors) or player in projectors or area_id(player) in areas)
          and (state_attr(player, 'supported_features') or 0) | bitwise_and(256)
          and (states(player) in ['on', 'unknown'] or state_attr(player, 'pending')) %}
          {% set found.players = found.players + [player] %}
        {% endfor %}
        {{ found.players }}
  - condition: template
    value_template: "{{ running | count > 0 }}"
  - action: media_player.turn_off
    target:
      entity_id: "{{ running }}"
