format: 2
description: A tight wooden room whose walls give drums their punch.
group: Rooms
stages: 2
spread: 16
size: 8
predelay: 5
decay: 0.6
decay_low: 1
decay_high: 0.75
crossover_high: 5000
early: -5
late: -1.7
late_delay: 16
early_size: 9
early_distance: 0.6
early_diffusion: 0.5
low_cut: 60
