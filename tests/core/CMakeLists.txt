ffdn_add_test(design ffdn::core
  design/random_test.cpp
)
