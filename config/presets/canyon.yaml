format: 2
description: "The delay matrix: separate echoes that never fall into a rhythm."
group: Effects
ffm: delay
unitary: hadamard
lines: 4
stages: 3
degree: 64
spread: 400
seed: 1
size: 60
predelay: 80
width: 1
modulation: 0
modulation_rate: 0.5
decay: 4
decay_low: 0.8
decay_high: 0.4
crossover_low: 250
crossover_high: 2500
decay_bands: [1, 1, 1, 1, 1, 1, 1, 1, 1, 1]
low_cut: 90
high_cut: 7000
