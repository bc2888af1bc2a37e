# A small stereo network with a velvet feedback matrix: 4 lines, and 3 delay stages that turn
# each echo into 64 on every pass. Try it:
#
#   ffdn render voice.wav wet.wav --network scatter.yaml
#   ffdn inspect --network scatter.yaml
format: 1
sample_rate: 48000
delays: [1499, 2213, 2917, 3671]
input_gains:           # a row for each line, a column for each input
  - [0.25, 0.25]
  - [0.25, -0.25]
  - [0.25, 0.25]
  - [-0.25, 0.25]
output_gains:          # a row for each output, a column for each line
  - [0.5, 0.5, -0.5, 0.5]
  - [0.5, -0.5, 0.5, 0.5]
input_stage: 0         # the input is scattered too, before it first reaches the main delays
feedback:
  - matrix: &hadamard
      - [0.5, 0.5, 0.5, 0.5]
      - [0.5, -0.5, 0.5, -0.5]
      - [0.5, 0.5, -0.5, -0.5]
      - [0.5, -0.5, -0.5, 0.5]
  - delay: [0, 29, 53, 88]
  - matrix: *hadamard
  - delay: [241, 0, 367, 113]
  - matrix: *hadamard
  - delay: [971, 1433, 0, 487]
  - matrix: *hadamard
  # The only loss. A longer line loses more, so that all fall by 60 dB in about 4 s.
  - gain: [0.914, 0.891, 0.869, 0.846]
