# What both the program and its workers use.
hindsight_library(hindsight_common
  protocol/call_record.cpp
  protocol/events.cpp
  protocol/held_values.cpp
  protocol/job.cpp
  protocol/passed_histories.cpp
  protocol/shared_record.cpp
  protocol/stacks.cpp
  protocol/trace_record.cpp
  protocol/transcript.cpp
  system/cores.cpp
  system/descriptor.cpp
  system/files.cpp
  system/instance_folder.cpp
  system/janitor.cpp
  system/toolchain_files.cpp)
target_link_libraries(hindsight_common
  PUBLIC hindsight_workloads hindsight_adapter Threads::Threads PRIVATE Boost::headers xxHash::xxhash)

# Apart, so that the plain worker loads neither libdw nor Zydis.
hindsight_library(hindsight_debug debug/debug_info.cpp)
target_link_libraries(hindsight_debug PUBLIC hindsight_common Elfutils::dw)
hindsight_library(hindsight_x86 x86/instruction.cpp)
target_link_libraries(hindsight_x86 PUBLIC Boost::headers PRIVATE Zydis::Zydis)
