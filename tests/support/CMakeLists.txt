trivium_test(support SOURCES terms_test.cpp text_test.cpp LIBRARIES trivium_support)
