format: 2
description: "The allpass matrix: every echo trails more echoes, which thicken a long tail."
group: Effects
ffm: allpass
unitary: hadamard
lines: 16
stages: 3
degree: 64
spread: 400
seed: 1
size: 30
predelay: 20
width: 1
modulation: 0.25
modulation_rate: 0.3
decay: 5
decay_low: 1
decay_high: 0.6
crossover_low: 250
crossover_high: 4000
decay_bands: [1, 1, 1, 1, 1, 1, 1, 1, 1, 1]
low_cut: 60
high_cut: 12000
