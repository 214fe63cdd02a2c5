// Reads Jepsen's events in each of their three forms.
#pragma once

#include "checkers/formats/diagnostics.hpp"
#include "checkers/formats/draft.hpp"
#include "checkers/formats/read_meter.hpp"

namespace hindsight {

struct JepsenReading {
  Draft& draft;        ///< Empty at first, and filled with the operations.
  const Model* model;  ///< Null unless the user gave one.
  ReadMeter& meter;
  Diagnostics& diagnostics;
};

void read_jepsen(TextSource& source, Format format, const JepsenReading& reading);

}  // namespace hindsight
