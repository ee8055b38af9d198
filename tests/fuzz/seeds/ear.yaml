speakers:
  - {channel: 0, names: M+090}
  - &wall {channel: 1, names: [M-030, M-SC], position: {az: -25, el: 0, r: 3}, gain_linear: 0.5}
  - {<<: *wall, channel: 4, names: M+180, position: {az: 180, el: 0, r: 3}}
  - channel: 2
    names: LFE1
