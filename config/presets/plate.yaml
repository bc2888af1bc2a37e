format: 2
description: "A steel plate: dense at once, bright, and lean in the bass."
group: Plates and chambers
ffm: velvet
unitary: hadamard
lines: 32
stages: 2
degree: 64
spread: 26
seed: 1
size: 18
predelay: 0
width: 1
modulation: 0
modulation_rate: 0.5
decay: 2
decay_low: 0.7
decay_high: 0.75
crossover_low: 300
crossover_high: 7000
decay_bands: [1, 1, 1, 1, 1, 1, 1, 1, 1, 1]
low_cut: 110
high_cut: 17000
