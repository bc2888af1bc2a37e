format: 3
description: An even hall for microphones among the loudspeakers, which takes more gain before it howls.
group: Halls
lines: 32
stages: 2
spread: 160
seed: 3
size: 30
modulation: 0.8
modulation_rate: 3.5
decay: 2
# The loudest band howls first, so the treble's level makes up for its shorter decay.
decay_low: 1
decay_high: 0.7
crossover_high: 6000
level_high: 1.7
low_cut: 60
output_rotation: 1
