cmake_minimum_required(VERSION 3.22)
project(Embed LANGUAGES CXX)

if(NOT TARGET Thalweg::thalweg)
  find_package(Thalweg 0.1 REQUIRED)
endif()
add_executable(dam-break dam_break.cpp)
target_link_libraries(dam-break PRIVATE Thalweg::thalweg)
