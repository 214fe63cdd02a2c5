// A collection's violation in words.
#pragma once

#include <optional>

#include "checkers/collections/collection_sweep.hpp"
#include "checkers/witness/sentence.hpp"

namespace hindsight {

/// Sets the witness's `sentence` and `named`. `fault` is what the sweep finds in its history, which
/// is a part of `whole`.
void put_collection_in_words(Witness& witness, const std::optional<CollectionFault>& fault,
                             const History& whole, const CallNamer& name);

}  // namespace hindsight
