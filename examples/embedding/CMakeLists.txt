cmake_minimum_required(VERSION 3.25)
project(Friends LANGUAGES CXX)

if(NOT TARGET Trivium::trivium)
  find_package(Trivium 0.1 REQUIRED)
endif()

add_executable(friends friends.cpp)
target_link_libraries(friends PRIVATE Trivium::trivium)
