# Each family is one plug-in, which the program loads like anyone's.
function(hindsight_family name)
  hindsight_plugin(${name} ${HINDSIGHT_SUPPORT_DIR}/structures ${ARGN})
  add_dependencies(hindsight plugin_${name})
endfunction()

hindsight_family(baseline baseline/baseline.cpp)
