format: 2
description: "The elemental matrix: each echo is smeared a little more on every pass, with none of a real spring's chirp."
group: Effects
ffm: elemental
unitary: hadamard
lines: 4
stages: 3
degree: 128
spread: 100
seed: 1
size: 14
predelay: 0
width: 1
modulation: 0
modulation_rate: 0.5
decay: 2.2
decay_low: 0.6
decay_high: 0.4
crossover_low: 200
crossover_high: 4500
decay_bands: [1, 1, 1, 1, 1, 1, 1, 1, 1, 1]
low_cut: 140
high_cut: 6000
