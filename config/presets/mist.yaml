format: 2
description: "The dense matrix: every echo is a burst of noise."
group: Effects
ffm: dense
unitary: hadamard
lines: 8
stages: 4
degree: 64
spread: 100
seed: 1
size: 45
predelay: 10
width: 1
modulation: 0
modulation_rate: 0.5
decay: 3.2
decay_low: 0.9
decay_high: 0.8
crossover_low: 250
crossover_high: 8000
decay_bands: [1, 1, 1, 1, 1, 1, 1, 1, 1, 1]
low_cut: 120
high_cut: 16000
