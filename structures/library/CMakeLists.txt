# One plug-in for each library that is present. The program takes library_NAME to hold the
# structures "library/NAME*". Few of the libraries have a CMake package, so their files are sought.
function(hindsight_library_adapter name source headers)
  find_path(HINDSIGHT_${name}_INCLUDE_DIR NAMES ${headers})
  set(files "")
  foreach(library ${ARGN})
    find_library(HINDSIGHT_${library}_LIBRARY ${library})
    list(APPEND files ${HINDSIGHT_${library}_LIBRARY})
  endforeach()
  # A compiler with a system root of its own, such as conda's, cannot use the system's libraries.
  if(HINDSIGHT_${name}_INCLUDE_DIR STREQUAL "/usr/include"
      AND NOT "/usr/include" IN_LIST CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES)
    set(HINDSIGHT_${name}_INCLUDE_DIR "")
  endif()
  if(NOT HINDSIGHT_${name}_INCLUDE_DIR OR files MATCHES "-NOTFOUND")
    message(STATUS "Leaving out library/${name}*: the library is not installed")
    set(left_out "${left_out} ${name}" PARENT_SCOPE)
    return()
  endif()

  # Imported, so that the compiler does not warn about the library's own headers.
  add_library(hindsight_found_${name} INTERFACE IMPORTED)
  target_include_directories(hindsight_found_${name} INTERFACE ${HINDSIGHT_${name}_INCLUDE_DIR})
  target_link_libraries(hindsight_found_${name} INTERFACE ${files})
  hindsight_family(library_${name} ${source})
  target_link_libraries(plugin_library_${name} PRIVATE hindsight_found_${name})
endfunction()

set(left_out "")
hindsight_library_adapter(atomic-queue atomic_queue.cpp atomic_queue/atomic_queue.h)
hindsight_library_adapter(boost boost.cpp boost/lockfree/queue.hpp)
hindsight_library_adapter(ck ck.c ck_ht.h ck)
hindsight_library_adapter(leveldb leveldb.cpp leveldb/db.h leveldb)
hindsight_library_adapter(libcds libcds.cpp cds/init.h cds)
hindsight_library_adapter(libcuckoo libcuckoo.cpp libcuckoo/cuckoohash_map.hh)
hindsight_library_adapter(liburcu liburcu.cpp urcu/rculfhash.h urcu-cds urcu-memb)
hindsight_library_adapter(moodycamel moodycamel.cpp
  "concurrentqueue/concurrentqueue.h;concurrentqueue/moodycamel/concurrentqueue.h")
hindsight_library_adapter(readerwriterqueue readerwriterqueue.cpp readerwriterqueue/readerwriterqueue.h)
hindsight_library_adapter(xenium "xenium.cpp;xenium_queues.cpp" xenium/vyukov_hash_map.hpp)

# The program itself needs TBB.
hindsight_family(library_tbb tbb.cpp tbb_queues.cpp)
target_link_libraries(plugin_library_tbb PRIVATE TBB::tbb)
# GCC cannot see that TBB's destroy_node never takes a dummy node for one with a value.
target_compile_options(plugin_library_tbb PRIVATE -Wno-array-bounds)
target_compile_options(plugin_library_tbb_hooked PRIVATE -Wno-array-bounds)

if(HINDSIGHT_BUILD_TESTS)
  target_sources(structures_test PRIVATE library_test.cpp)
  target_compile_definitions(structures_test PRIVATE LIBRARIES_LEFT_OUT="${left_out}")
endif()
