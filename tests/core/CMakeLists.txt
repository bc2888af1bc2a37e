ffdn_add_test(design ffdn::core
  design/random_test.cpp
)

ffdn_add_test(analysis ffdn::core
  analysis/inspection_test.cpp
  analysis/measures_test.cpp
  analysis/modes_test.cpp
)
