format: 2
description: A warm old parlour for acoustic instruments.
group: Rooms
stages: 2
spread: 14
size: 7
predelay: 2
decay: 0.67
decay_low: 1
decay_high: 0.85
early: -4
late: -2.2
late_delay: 8
early_size: 7
early_distance: 0.4
early_diffusion: 0.6
level_high: -5
crossover_high: 3000
