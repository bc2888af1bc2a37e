format: 2
description: "The Hadamard matrix: short bursts of equal pulses, with gaps that slowly close."
group: Effects
ffm: hadamard
unitary: hadamard
lines: 4
stages: 5
degree: 64
spread: 100
seed: 1
size: 50
predelay: 0
width: 1
modulation: 0
modulation_rate: 0.5
decay: 3
decay_low: 1
decay_high: 0.7
crossover_low: 250
crossover_high: 4000
decay_bands: [1, 1, 1, 1, 1, 1, 1, 1, 1, 1]
low_cut: 80
high_cut: 12000
