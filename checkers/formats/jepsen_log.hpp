// Jepsen's events as lines of a log: "INFO  jepsen.util - 2 :invoke :write 4".
#pragma once

#include "checkers/formats/diagnostics.hpp"
#include "checkers/formats/read_meter.hpp"

namespace hindsight {

/// Skips unrelated lines. Events without the logger's prefix count only if none has one, since a
/// raw log repeats some in its analysis. A text with no events at all is an error.
History read_jepsen_log(TextSource& source, ReadMeter& meter, const Diagnostics& diagnostics);

}  // namespace hindsight
