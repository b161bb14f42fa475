blueprint:
  name: Projector voice commands
  description: >-
    Lets Assist change a projector's source, blank its picture and freeze it:
    "switch the projector to HDMI 2", "blank the hall projector", "freeze the projector".
    One automation serves all projectors. A sentence that names none means the one in the
    voice assistant's area, or the only one, or the only one that is on.
  domain: automation
  input:
    projectors:
      name: Projectors
      description: Leave this empty for all of them, whether or not they are exposed to Assist.
      default: []
      selector:
        entity:
          multiple: true
          filter:
            integration: projector_control
            domain: media_player
    sentences:
      name: Sentences
      description: "`{name}` stands for a projector or its area, and `{source}` for a source."
      collapsed: true
      input:
        source_sentences:
          name: Change the source
          default:
            - (switch|change|set) [the] projector [source|input] to {source}
            - (switch|change|set) [the] projector in [the] {name} to {source}
            - (switch|change|set) [the] {name} projector [source|input] to {source}
          selector: &sentences
            text:
              multiple: true
        blank_sentences:
          name: Blank the picture
          default:
            - blank [the] projector [in [the] {name}]
            - blank [the] {name} projector
          selector: *sentences
        unblank_sentences:
          name: Show the picture again
          default:
            - unblank [the] projector [in [the] {name}]
            - unblank [the] {name} projector
            - show [the] projector picture
          selector: *sentences
        freeze_sentences:
          name: Freeze the picture
          default:
            - freeze [the] projector [in [the] {name}]
            - freeze [the] {name} projector
          selector: *sentences
        unfreeze_sentences:
          name: Unfreeze the picture
          default:
            - unfreeze [the] projector [in [the] {name}]
            - unfreeze [the] {name} projector
          selector: *sentences
    replies:
      name: Replies
      collapsed: true
      input:
        done_reply:
          name: It worked
          default: Done.
          selector: &reply
            text:
        which_reply:
          name: The projector is unclear
          default: I don't know which projector you mean.
          selector: *reply
        source_reply:
          name: The source is unknown
          description: The list of sources follows it.
          default: "I don't know that source. The projector has:"
          selector: *reply
        off_reply:
          name: The projector is off
          default: The projector is off.
          selector: *reply
        failed_reply:
          name: It did not work
          default: The projector could not do that.
          selector: *reply
    switches:
      name: Switches
      description: >-
        Needed only if you have changed the end of a switch's entity ID, such as `_picture_mute`
        or `_freeze`, or to blank with the shutter.
      collapsed: true
      input:
        blank_switches:
          name: Switches that blank the picture
          default: []
          selector: &switches
            entity:
              multiple: true
              filter:
                integration: projector_control
                domain: switch
        freeze_switches:
          name: Switches that freeze the picture
          default: []
          selector: *switches

mode: parallel

variables:
  projectors: !input projectors
  blank_switches: !input blank_switches
  freeze_switches: !input freeze_switches
  done_reply: !input done_reply
  which_reply: !input which_reply
  source_reply: !input source_reply
  off_reply: !input off_reply
  failed_reply: !input failed_reply

triggers:
  - { trigger: conversation, id: source, command: !input source_sentences }
  - { trigger: conversation, id: blank, command: !input blank_sentences }
  - { trigger: conversation, id: unblank, command: !input unblank_sentences }
  - { trigger: conversation, id: freeze, command: !input freeze_sentences }
  - { trigger: conversation, id: unfreeze, command: !input unfreeze_sentences }

actions:
  - variables:
      player: >-
        {% macro plain(text) -%}
          {{ text | lower | regex_replace('\\b(the|projector)\\b|[\\W_]', '') }}
        {%- endmacro %}
        {% set players = projectors
          or integration_entities('projector_control') | select('match', 'media_player[.]') | list %}
        {% set name = plain(trigger.slots.get('name', '')) %}
        {% set here = area_id(trigger.satellite_id or '') or area_id(trigger.device_id or '') %}
        {% set found = namespace(named=[], placed=[]) %}
        {% for player in players %}
          {% if name and name == plain(state_attr(player, 'friendly_name') or '') %}
            {% set found.named = found.named + [player] %}
          {% elif (name == plain(area_name(player) or '') if name else here and here == area_id(player)) %}
            {% set found.placed = found.placed + [player] %}
          {% endif %}
        {% endfor %}
        {% set elsewhere = name or (here and players | count > 1) %}
        {% set meant = found.named or found.placed or ([] if elsewhere else players) %}
        {% set meant = meant if meant | count == 1 else meant | select('is_state', 'on') | list %}
        {{ meant[0] if meant | count == 1 else '' }}
  - if: "{{ not player }}"
    then:
      - set_conversation_response: "{{ which_reply }}"
      - stop: No single projector is meant

  # "Switch the projector to off" is a sentence of Assist's own, which ours would hide.
  - if: "{{ trigger.slots.get('source', '') | lower in ['on', 'off'] }}"
    then:
      - action: "media_player.turn_{{ trigger.slots.source | lower }}"
        continue_on_error: true
        target:
          entity_id: "{{ player }}"
      - set_conversation_response: >-
          {{ done_reply if is_state(player, trigger.slots.source | lower)
            or 'power' in (state_attr(player, 'pending') or {}) else failed_reply }}
      - stop: It was about the power

  - if: "{{ trigger.id == 'source' }}"
    then:
      - variables:
          sources: "{{ state_attr(player, 'source_list') or [] }}"
          # A list, so that a source with a name like "1" stays text.
          matches: >-
            {% macro plain(text) -%}
              {% set digits = {'one': 1, 'two': 2, 'three': 3, 'four': 4, 'five': 5, 'six': 6,
                'seven': 7, 'eight': 8, 'nine': 9, 'the': ''} -%}
              {% for word in text | lower | regex_findall('[^\\W_]+') %}{{ digits.get(word, word) }}{% endfor %}
            {%- endmacro %}
            {% set said = plain(trigger.slots.get('source', '')) %}
            {% set found = namespace(same=[], begun=[]) %}
            {% for source in sources if said and plain(source).startswith(said) %}
              {% set found.begun = found.begun + [source] %}
              {% set found.same = found.same + ([source] if plain(source) == said else []) %}
            {% endfor %}
            {{ found.same or found.begun }}
      - if: "{{ sources | count > 0 and matches | count != 1 }}"
        then:
          - set_conversation_response: "{{ source_reply }} {{ sources | join(', ') }}."
          - stop: No single source is meant
      - if: "{{ matches | count == 1 }}"
        then:
          - action: media_player.select_source
            continue_on_error: true
            target:
              entity_id: "{{ player }}"
            data:
              source: "{{ matches[0] }}"
      - variables:
          worked: >-
            {{ (state_attr(player, 'pending') or {}).get('input', state_attr(player, 'source'))
              in matches }}
    else:
      - variables:
          blanking: "{{ trigger.id in ['blank', 'unblank'] }}"
          goal: "{{ 'on' if trigger.id in ['blank', 'freeze'] else 'off' }}"
          # Entity IDs are made from the German names in German, and else from the English.
          switch: >-
            {% set own = device_entities(device_id(player)) %}
            {% set ends = 'picture_mute|bildstummschaltung' if blanking else 'freeze|standbild' %}
            {% set usual = 'switch[.].*_(' ~ ends ~ ')(_[0-9]+)?$' %}
            {{ (own | select('in', blank_switches if blanking else freeze_switches) | list
              or own | select('match', usual) | list) | first | default('') }}
      - if: "{{ switch != '' }}"
        then:
          - action: "switch.turn_{{ goal }}"
            continue_on_error: true
            target:
              entity_id: "{{ switch }}"
      - variables:
          worked: >-
            {% set held = state_attr(player, 'pending') or {} %}
            {% set keys = ['video_mute', 'shutter'] if blanking else ['freeze'] %}
            {{ switch != '' and (is_state(switch, goal) or keys | select('in', held) | list | count > 0) }}
  - set_conversation_response: >-
      {{ done_reply if worked else off_reply if is_state(player, 'off') else failed_reply }}
