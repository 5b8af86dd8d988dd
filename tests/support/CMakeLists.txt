trivium_test(support
  SOURCES byte_search_test.cpp control_group_test.cpp serial_test.cpp terms_test.cpp text_test.cpp
  LIBRARIES trivium_support)
