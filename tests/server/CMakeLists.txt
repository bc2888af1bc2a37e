ffdn_add_test(daemon ffdn_server
  log_test.cpp
)
