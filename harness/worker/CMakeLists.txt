# What both workers use.
hindsight_library(hindsight_worker
  base/endings.cpp
  base/loaded_libraries.cpp
  base/waiting.cpp
  executors/native_executor.cpp
  executors/recording.cpp
  executors/stamps.cpp
  executors/start_gate.cpp
  executors/subject.cpp
  executors/team.cpp
  program/channel.cpp
  program/description.cpp
  program/foreground.cpp
  program/loader.cpp
  program/model_runner.cpp
  program/rounds.cpp
  program/serve.cpp)
target_link_libraries(hindsight_worker PUBLIC hindsight_common PRIVATE Boost::headers ${CMAKE_DL_LIBS})

function(hindsight_worker_program target)
  # Not in the library, whose symbols are hidden.
  add_executable(${target} ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/program/replaced_new.cpp
    ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/program/libcxx_exceptions.cpp
    ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/program/unsynced_files.cpp ${ARGN})
  # It exports what it defines for plug-ins, and nothing else.
  set_target_properties(${target} PROPERTIES
    ENABLE_EXPORTS ON CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  target_link_options(${target} PRIVATE LINKER:--exclude-libs,ALL)
  target_link_libraries(${target} PRIVATE hindsight_worker)
  set_target_properties(${target} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${HINDSIGHT_SUPPORT_DIR})
  hindsight_warnings(${target})
endfunction()

hindsight_worker_program(hindsight-worker program/plain_main.cpp)

if(HINDSIGHT_BUILD_BENCHMARKS)
  foreach(name recording_benchmark unrecorded_benchmark)
    hindsight_benchmark(${name} executors/${name}.cpp)
    target_link_libraries(${name} PRIVATE hindsight_worker ${CMAKE_DL_LIBS})
  endforeach()
endif()
