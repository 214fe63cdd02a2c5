// Reads Jepsen's events in each of their three forms.
#pragma once

#include "checkers/formats/diagnostics.hpp"
#include "checkers/formats/read_meter.hpp"

namespace hindsight {

/// The operations, for `conform` to fit to a model. It stops early if `meter` says so.
History read_jepsen(TextSource& source, Format format, ReadMeter& meter,
                    const Diagnostics& diagnostics);

}  // namespace hindsight
