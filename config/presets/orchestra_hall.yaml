format: 2
description: A wide, warm hall, heard from the middle of the stalls.
group: Halls
stages: 2
spread: 36
size: 30
predelay: 5
decay: 2.5
decay_low: 0.9
decay_high: 0.4
early: -2.3
late: -3.9
late_delay: 10
early_size: 24
early_distance: 0.55
early_diffusion: 0.9
level_high: -3
