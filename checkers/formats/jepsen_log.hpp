// Jepsen's events as lines of a log: "INFO  jepsen.util - 2 :invoke :write 4".
#pragma once

#include "checkers/formats/jepsen_reader.hpp"

namespace hindsight {

/// Skips unrelated lines. Events without the logger's prefix count only if none has one, since a
/// raw log repeats some in its analysis. A text with no events at all is an error.
void read_jepsen_log(TextSource& source, const JepsenReading& reading);

}  // namespace hindsight
