# Against the shared library, as a user's program is.
trivium_test(api SOURCES api_test.cpp LIBRARIES Trivium::trivium Threads::Threads)
