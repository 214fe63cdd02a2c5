cmake_minimum_required(VERSION 3.21)
project(guide C CXX)
enable_testing()
add_subdirectory(src) # defines the library `structures`

find_package(hindsight REQUIRED)
hindsight_add_test(map_test map_adapter.cpp LIBRARIES structures ARGS --rounds 500)
hindsight_add_test(id_set_test id_set_adapter.c LIBRARIES structures ARGS --rounds 500)
hindsight_add_test(names_test names_adapter.cpp LIBRARIES structures ARGS --rounds 500)
hindsight_add_test(readers_test readers_adapter.cpp LIBRARIES structures ARGS --rounds 500)

find_package(GTest)
if(GTest_FOUND)
  add_executable(tickets_test tickets_test.cpp)
  target_link_libraries(tickets_test hindsight::checkers GTest::gmock_main)
  add_test(NAME tickets_test COMMAND tickets_test)
endif()
