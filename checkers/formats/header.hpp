// The header line of a JSON Lines history.
#pragma once

#include <cstdint>

#include "checkers/base/json.hpp"
#include "checkers/formats/diagnostics.hpp"
#include "checkers/formats/record_fields.hpp"
#include "checkers/history/history.hpp"

namespace hindsight {

/// The number in a header's "hindsight" field. Files with a higher one are refused.
inline constexpr int format_version = 3;

bool is_header(const RecordFields& fields);

/// Parses a header and checks its version and field names, which it puts in lower case.
Json parse_header(std::string_view text, std::uint32_t line, Diagnostics& diagnostics);

/// Whether the header says how the history starts. One with the format's version does so even by
/// leaving out "initial", as in every file that Hindsight writes.
bool header_states_start(const Json& header);

/// The model that the header names, or null. Throws InputError without a place.
const Model* header_model(const Json& header);

/// The user's own object that the header declares, or null. Throws InputError without a place.
const Model* header_object(const Json& header);

/// What the header promises about the operations of `model`. Throws InputError without a place.
PromiseTable header_promises(const Json& header, const Model& model);

/// The field that `header_promises` reads.
Json promises_json(const PromiseTable& promises, const Model& model);

}  // namespace hindsight
