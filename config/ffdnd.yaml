# The configuration of ffdnd. Any line may be left out. All show the default, except `spillover`.
# Check an edit with `ffdnd --config FILE --check`, and apply it with SIGHUP or
# `systemctl reload ffdnd`.

audio:
  api: auto            # auto, jack, alsa, pulse, or clock for no sound card
  driver: auto         # how the device is reached: auto, native or rtaudio
  name: ffdnd          # the JACK client's name
  input: default       # a device's name, or a unique part of it; see `ffdnd --list-devices`
  output: default      # the same; `input` may also be none
  sample_rate: 48000   # the rate to ask for; if the device gives another, ffdnd uses that
  block: 128           # frames in one callback; JACK has its own setting
  connect: true        # JACK: connect to the system ports

control:
  bind: localhost      # 0.0.0.0 lets a tablet on the LAN in
  port: 7770           # OSC, text and the web page
  allow: []            # addresses or CIDR ranges, such as [192.168.1.20, 10.0.0.0/24];
                       # empty means loopback and this machine's private subnets
  token: ""            # if set, TCP and web clients on other machines must give it,
                       # and their UDP is taken only from the addresses in `allow`
  hosts: []            # further names that browsers may use, as behind a proxy
  feedback: []         # host:port pairs that always get OSC feedback, such as [tablet.local:9000]
  announce: true       # Zeroconf, when not bound to loopback

# midi:                # with no such section and nothing learnt, no port opens until the first `learn`
#   api: auto          # auto, jack, alsa or off; auto is JACK where the audio is, else the sequencer
#   connect: [nanoKONTROL]   # parts of port names; each is connected, both ways, whenever it appears
#   channel: any       # or 1 to 16, for every row that names none
#   feedback: on       # off sends nothing to motor faders and LEDs
#   programs: presets  # or scenes: what a program change chooses from
#   map:
#     - {cc: 1, to: /reverb/decay}
#     - {cc: 7, to: /reverb/gain, range: [-24, 0]}
#     - {cc: 16, to: /reverb/size, mode: relative}
#     - {note: 60, to: /reverb/freeze, mode: toggle}
#     - {program: 0, to: /reverb/preset, value: plate}

reverbs:               # 1 to 16; a reverb's name starts its addresses, as in /reverb/decay
  reverb:
    inputs: [1, 2]     # 1 to 16 channels of the device, counted from 1
    outputs: [1, 2]    # outputs that several reverbs share are summed
    layout: decorrelated   # or ambisonic (AmbiX), on 4, 9 or 16 outputs
    preset: hall
    spillover: on      # a tail rings out as it was when a preset loads; without this line it is off
    # setlist: [plate, vocal_hall, cathedral]   # the order of `step preset` and of MIDI programs
    # Any parameter may follow the preset. The last sound returns after a restart, but a value
    # that you edit here wins over it.
    # decay: 3.5
    # mix: 0.3         # 1 suits a send and return; less suits an insert
    # limits:          # for every client; a pair is a range, and one value is a lock
    #   gain: [-60, -12]
    #   bypass: off
    # network: scatter.yaml   # what `ffm custom` plays, counted from this file's folder

  # drums:
  #   inputs: [3]
  #   outputs: [3, 4]
  #   decay: 0.8
  #   size: 8
