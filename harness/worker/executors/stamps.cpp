#include "harness/worker/executors/stamps.hpp"

#include "harness/common/system/files.hpp"

namespace hindsight {

bool cycle_counter_is_trusted() {
  return read_file("/sys/devices/system/clocksource/clocksource0/current_clocksource") == "tsc\n";
}

}  // namespace hindsight
