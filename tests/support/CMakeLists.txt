trivium_test(support SOURCES serial_test.cpp terms_test.cpp text_test.cpp LIBRARIES trivium_support)
